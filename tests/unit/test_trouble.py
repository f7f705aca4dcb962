"""Which words take back an OK, and which radio entries are calls with no answer."""

import pytest

from bot.parsing import trouble

READINGS = {
    trouble.is_worrying: (
        ["NON!", "👎", "pas ok", "ça va mal", "we can’t move", "sauf Sam", "no problem but Dee fell", "SOS"],
        ["no injuries", "pas de problème", "sains et saufs", "at the ridge", "nobody is hurt", "pas mal", ""],
    ),
    trouble.is_failed_call: (
        ["no reply", "doesn't answer", "can't reach them", "aucune réponse", "injoignable", "nothing heard"],
        ["at the ridge", "team 2 is not answering", "le sujet ne répond pas", "no clues", ""],
    ),
    trouble.says_it_is_real: (
        ["this is not a drill", "ce n'est pas un exercice", "pour de vrai", "NO DUFF", "real injury"],
        ["exercise going well", "2nd floor", "really cold"],
    ),
    trouble.is_false_alarm: (
        ["Sorry, false alarm", "fausse alerte", "par erreur", "annuler"],
        [
            "not a false alarm",
            "pas une fausse alerte",
            "cancel the helicopter",
            "took the wrong trail by mistake",
        ],
    ),
}


@pytest.mark.parametrize("reads", READINGS)
def test_each_reader_takes_its_own_words_and_no_others(reads):
    taken, left = READINGS[reads]
    assert [words for words in (*taken, *left) if reads(words)] == taken
