"""Invented e-mails from invented police officers."""

FRENCH_EMAIL = """---------- Message transféré ----------
De : Sgt Lise Roy <lise.roy@police.example>
Date : lun. 21 déc. 2026 à 13:42
Objet : TR: Demande de 15 bénévoles
À : garde@reseau.example

Bonjour M. Tremblay,

Nous recherchons un homme de 74 ans disparu depuis hier 16h. Nous aurions besoin de quinze chercheurs à pied
et de 2 maîtres-chiens en renfort pour demain matin.
Le point de rencontre sera à l'aréna de St-Georges, 120 rue Principale, à 6h30. District de la Beauce.
Prévoir des raquettes.

Merci de votre collaboration,
Sgt Lise Roy
Poste de la MRC
Tél. : 418 555-0199 poste 12

Ce message est confidentiel et réservé à son destinataire."""
ENGLISH_EMAIL = """From: Cst. Ray Lee <lee@police.example>
Sent: Monday, December 21, 2026 1:40 PM
Subject: Overdue hunter near Gould

Hi team,

A 61-year-old hunter is missing since 9am. He has diabetes. Meet at the Gould fire hall.

Thanks,
Cst. Ray Lee
(819) 555-0123
Sent from my phone"""
