"""Each accident is planted in two real graphs on top of an ordinary night. NIGHTLY_SEEDS=10 tries more nights."""

import json
import os
import random
import re
from decimal import Decimal

import pytest
from nights import gutenberg, ordinary_night, queensland, term, text_of, with_text

SEEDS = range(int(os.environ.get("NIGHTLY_SEEDS", "1")))
ARRIVALS = 15
ACCIDENTS = {}


def accident(*kinds):
    """It spoils the `new` graph, and gives the property to be named, if any, and the subjects."""

    def register(plant):
        ACCIDENTS[plant.__name__] = (plant, kinds)
        return plant

    return register


def in_both(old, new, name):
    return [subject for subject in new.having(name) if name in old.get(subject, ())]


def edited(old, new, name, change, every=1):
    return name, new.edit(name, change, in_both(old, new, name)[::every])


def edited_arrivals(old, new, name, change):
    return name, new.edit(name, change, [subject for subject in new.having(name) if subject not in old])


@accident("values_lost")
def only_the_first_value_kept(life, old, new, rng):
    subjects = {subject for subject in in_both(old, new, life.several) if len(new[subject][life.several]) > 1}
    for subject in subjects:
        new[subject][life.several] = {min(new[subject][life.several])}
    return life.several, subjects


@accident("values_lost")
def lists_emptied(life, old, new, rng):
    """Neither graph has lists, so several values are first made into one."""
    subjects = set(in_both(old, new, life.several))
    for graph in (old, new):
        for number, subject in enumerate(graph.having(life.several)):
            rest = term("rdf:nil")
            for place, value in enumerate(sorted(graph[subject][life.several]) * (graph is old or subject not in old)):
                graph[f"_:list{number}x{place}"] = {term("rdf:first"): {value}, term("rdf:rest"): {rest}}
                rest = f"_:list{number}x{place}"
            graph[subject][life.several] = {rest}
    return life.several, subjects


@accident("subjects_deleted")
def dump_cut_short(life, old, new, rng):
    named = sorted(subject for subject in new if subject.startswith("<"))
    cut = named[len(named) * 4 // 5 :]
    for subject in cut:
        del new[subject]
    return None, set(cut) & old.keys()


@accident("numbers_scaled")
def times_1000(life, old, new, rng):
    return edited(old, new, life.number, lambda value: with_text(value, Decimal(text_of(value)) * 1000))


@accident("numbers_scaled")
def a_fifth_times_1000(life, old, new, rng):
    return edited(old, new, life.counter or life.number, lambda value: with_text(value, text_of(value) + "000"), 5)


@accident("dates_moved")
def all_in_1970(life, old, new, rng):
    return edited(old, new, life.date, lambda value: re.sub(r'^"\d{4}', '"1970', value).replace("02-29", "02-28"))


@accident("dates_moved")
def day_and_month_swapped(life, old, new, rng):
    return edited(old, new, life.date, lambda value: re.sub(r"-(\d\d)-(0\d|1[012])", r"-\2-\1", value, count=1))


@accident("values_swapped")
def two_properties_swapped(life, old, new, rng):
    first, second = life.pair
    subjects = set(in_both(old, new, first)) & set(in_both(old, new, second))
    for subject in subjects:
        new[subject][first], new[subject][second] = new[subject][second], new[subject][first]
    return min(life.pair), {subject for subject in subjects if new[subject][first] != new[subject][second]}


@accident("values_shuffled")
def wrong_join(life, old, new, rng):
    subjects = in_both(old, new, life.link)
    for subject, other in zip(subjects, rng.sample(subjects, len(subjects)), strict=True):
        new[subject][life.link] = old[other][life.link]
    return life.link, {subject for subject in subjects if new[subject][life.link] != old[subject][life.link]}


@accident("values_collapsed")
def all_0(life, old, new, rng):
    return edited(old, new, life.counter or life.number, lambda value: with_text(value, 0))


@accident("values_not_unique")
def identifier_filled_down(life, old, new, rng):
    subjects = in_both(old, new, life.identifier)
    for place, subject in enumerate(subjects):
        new[subject][life.identifier] = old[subjects[place - place % 3]][life.identifier]
    return life.identifier, set(subjects) - set(subjects[::3])


@accident("text_damaged")
def wrong_encoding(life, old, new, rng):
    name = life.long_text if life.counter else life.text
    return edited(old, new, name, lambda value: re.sub("[\xa0-\uffff]", _as_latin_1, value))


def _as_latin_1(character):
    return character[0].encode().decode("latin-1")


@accident("text_damaged")
def cut_at_255(life, old, new, rng):
    def cut(value):
        return with_text(value, json.dumps(json.loads(f'"{text_of(value)}"')[:255], ensure_ascii=False)[1:-1])

    subjects = [each for each in in_both(old, new, life.long_text) if min(map(len, new[each][life.long_text])) > 300]
    return life.long_text, new.edit(life.long_text, cut, subjects)


for placeholder in ("None", "null", ""):

    def replaced(life, old, new, rng, placeholder=placeholder):
        return edited(old, new, life.identifier, lambda value: with_text(value, placeholder), 3)

    replaced.__name__ = f"text_is_{placeholder or 'empty'}"
    accident("text_damaged")(replaced)


@accident("literal_ill_formed")
def not_an_integer(life, old, new, rng):
    return edited(old, new, life.number, lambda value: with_text(value, "N/A"), 4)


@accident("links_dangling")
def links_lead_nowhere(life, old, new, rng):
    subjects = [each for each in in_both(old, new, life.link) if old.keys() >= old[each][life.link]]
    return life.link, new.edit(life.link, lambda value: value[:-1] + "/>", subjects)


@accident("subjects_renamed", "subjects_deleted")
def subjects_minted_anew(life, old, new, rng):
    names = {subject: f"<urn:uuid:{rng.getrandbits(128):x}>" for subject in new.having(life.number) if subject in old}
    for subject in list(new):
        description = new.pop(subject)
        new[names.get(subject, subject)] = {
            name: {names.get(value, value) for value in values} for name, values in description.items()
        }
    return None, set(names)


@accident("records_doubled")
def records_loaded_twice(life, old, new, rng):
    copies = {subject[:-1] + "-2>": new[subject] for subject in new.having(life.identifier)}
    new |= copies
    return None, set(copies)


@accident("records_doubled")
def file_read_twice(life, old, new, rng):
    subjects = in_both(old, new, life.structure)
    for subject in subjects:
        nodes = new[subject][life.structure]
        new |= {f"{node}again": new[node] for node in nodes}
        new[subject][life.structure] = {*nodes, *(f"{node}again" for node in nodes)}
    return life.structure, set(subjects)


@accident("subjects_deleted")
def partition_missing(life, old, new, rng):
    return None, {
        each for each in new.withdraw(new.members(life.records)[::12], life.parts) if each[0] == "<"
    } & old.keys()


@accident("property_lost")
def property_lost_by_a_third(life, old, new, rng):
    subjects = in_both(old, new, life.text)[::3]
    for subject in subjects:
        del new[subject][life.text]
    return life.text, set(subjects)


@accident("values_rewritten")
def rewritten_for_no_known_cause(life, old, new, rng):
    return edited(old, new, life.text, lambda value: with_text(value, f"{rng.getrandbits(64):x}"), 4)


@accident("graph_removed")
def named_graph_gone(life, old, new, rng):
    """It has two records, whose withdrawal alone would be ordinary."""
    subjects = [subject for subject in new.members(life.records) if subject in old][-2:]
    old.named = dict.fromkeys(old, " <urn:graph:main>") | dict.fromkeys(subjects, " <urn:graph:supplement>")
    new.withdraw(subjects, life.parts)
    new.named = dict.fromkeys(new, " <urn:graph:main>")
    return None, {"<urn:graph:supplement>"}


@accident("new_subjects_damaged")
def new_records_have_null(life, old, new, rng):
    return edited_arrivals(old, new, life.text, lambda value: with_text(value, "null"))


@accident("text_damaged")
def new_records_are_misread(life, old, new, rng):
    return edited_arrivals(old, new, life.text, lambda value: with_text(value, text_of(value) + " Ã©tÃ©"))


@accident("new_subjects_damaged")
def new_records_lack_a_property(life, old, new, rng):
    subjects = set(new.members(life.records)) - old.keys()
    for subject in subjects:
        del new[subject][life.text]
    return life.text, subjects


def judged(cli, tmp_path, old, new, status):
    files = (old.save(tmp_path / "old.nq"), new.save(tmp_path / "new.nq"))
    done = cli.run("diff", *files, "--records", "--fail-on", "breaking", "--json", "--limit", 0, status=status)
    return [finding for finding in json.loads(done.stdout)["findings"] if finding["severity"] != "info"]


@pytest.fixture(params=[gutenberg, queensland])
def life(request):
    return request.param()


@pytest.mark.parametrize("seed", SEEDS)
def test_the_night_itself_passes(life, seed, cli, tmp_path):
    new = ordinary_night(life, life.graph, seed % 6, random.Random(seed), ARRIVALS)
    assert judged(cli, tmp_path, life.graph, new, status=0) == []


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("name", ACCIDENTS)
def test_an_accident_stops_the_gate(life, name, seed, cli, tmp_path):
    rng = random.Random(seed)
    old = life.graph.copy()
    new = ordinary_night(life, old, seed % 6, rng, ARRIVALS)
    churned = {subject for subject in old if subject not in new}
    plant, kinds = ACCIDENTS[name]
    iri, subjects = plant(life, old, new, rng)
    findings = judged(cli, tmp_path, old, new, status=3)
    sentences = [finding["sentence"] for finding in findings]
    right = [each for each in findings if each["kind"] in kinds and each["severity"] == "breaking"]
    right = [each for each in right if iri is None or f"<{each['property']}>" == iri]
    assert right and len(findings) <= 2, sentences

    is_on_subjects = iri is None
    rows = (row for each in right for row in each["affected"] if not is_on_subjects or row["property"] is None)
    named = {f"<{row['subject']}>" for row in rows} - churned
    # That night's few corrections may be to the same property.
    assert len(named - subjects) <= 3 and len(named & subjects) >= 0.95 * len(subjects), sentences
