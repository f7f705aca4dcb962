"""Works out what an operation's ICS forms hold, and who may read, write and sign them."""
