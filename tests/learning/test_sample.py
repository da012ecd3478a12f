"""The sample is bounded, and finds what the start of a log does not show."""

from streams.learning.sample import take_sample
from tests.learning.support import entries, lesson_of
from tests.lifecycle.dialog import dialog


def flood(count, among):
    """A price every second from ELM, with the lines that `among` has for that second."""
    lines = (f"{at} ELM>OAK S 117=Q{at}|55=ACME|133=10\n{among.get(at, '')}" for at in range(count))
    return dialog("\n".join(lines)).log()


def test_a_short_log_is_taken_whole_and_a_long_one_is_not():
    assert len(take_sample(entries(flood(300, {})), 300).messages) == 300
    sample = take_sample(entries(flood(3000, {})), 300)
    assert (sample.total, len(sample.messages) <= 300) == (3000, True)


def test_long_messages_and_many_links_do_not_enlarge_it():
    lines = (f"{at} D{at}>OAK S 117=Q|58={'x' * 4000}" for at in range(400))
    assert len(take_sample(entries(dialog("\n".join(lines)).log()), 300).messages) < 40


def test_rare_orders_late_in_a_flood_of_prices():
    orders = {at: f"{at} OAK>ELM D 11=O{at}|9017=Q{at}|55=ACME|44=10" for at in (1510, 2220, 2930)}
    (advice,) = lesson_of(flood(3000, orders), size=300).advice
    assert advice.effect == "joins 3 of 3 hits; 0 before"


def test_slow_dialogs_beside_a_flood_of_prices():
    slow = {}
    for at in range(1000, 2600, 400):
        slow[at] = f"{at} HUB>DLR R 131=R{at}|146=1|55=BOLT|126=@{at + 300}|20117=I{at}"
        slow[at + 200] = f"{at + 200} DLR>HUB AI 297=17|20117=I{at}"
    (advice,) = lesson_of(flood(3000, slow), size=300).advice
    assert advice.effect == "joins 4 of 4 reports; 0 before"


def test_a_gap_in_the_sample_is_not_taken_for_a_silence():
    request = "0 OAK>ELM R 131=R|146=1|55=ACME|263=1\n"
    quotes = (f"{at} ELM>OAK S 131=R|117=Q{at}|55=ACME|133=10|62=@{at + 2}" for at in range(3000))
    passes = (f"{at} OAK>ELM AJ 117=Q{at}|694=6" for at in (1020, 1920, 2820))
    lines = sorted([*quotes, *passes], key=lambda line: int(line.split()[0]))
    assert not lesson_of(dialog(request + "\n".join(lines)).log(), size=300).advice
