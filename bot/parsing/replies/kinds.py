"""The kinds of phrase, which are the keys of a phrase file. en.toml says what each one holds."""


def kinds(names: str) -> frozenset[str]:
    return frozenset(names.split())


# Said alone, with no subject.
INTERJECTIONS = kinds("yes okay no received")
WILLING = kinds("free able coming")
REFUSING = kinds("unable withdrawn")
# Said of someone, who must be the sender.
CLAIMS = (
    WILLING
    | REFUSING
    | kinds("could busy away finishing later preparing leaving left moving eta late not_yet arrived")
    | kinds("done homeward home back fine approve refuse nobody command poll turning")
)
DAYS = kinds("now today tomorrow morning afternoon evening night far")
POLITE = kinds("thanks courtesy closing sorry")
LINKS = kinds("and so but correction")
DOUBTS = kinds("hedge condition question sarcasm")
# These change no meaning, but are worth showing to whoever waits.
DETAILS = kinds("company origin lacking lasting at_leisure errand")
SMALL_WORDS = kinds(
    "me filler only afterwards no_problem wish earlier team sign_off offer people means including one"
) | kinds("mild purpose callsign then")
PHRASE_KINDS = INTERJECTIONS | CLAIMS | DAYS | POLITE | LINKS | DOUBTS | DETAILS | SMALL_WORDS

# What comes before a time, and after it.
LEADS = kinds("at by in from until before not_before since ago delay about")
TAILS = kinds("then_ago then_delay then_left then_from then_about")

TOPICS = kinds("gear road rest signing searching passing_on readiness")
WORD_KINDS = (
    TOPICS
    | kinds("ordinary names place preposition negation speaker someone opener reason slips")
    | kinds("past present future toward")
    | kinds("obstacle elsewhere trouble needs ending parting praise")
    | kinds("hindrance bygone manner complete once shift knowing")
)

# Kinds that the reader gives, and no file does.
TIME = "time"
OTHER = "other"
