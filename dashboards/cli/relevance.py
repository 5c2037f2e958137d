"""`cdrodeo relevance`."""

import argparse
import json
import sys
from typing import TYPE_CHECKING

from dashboards.cli.choosing import (
    add_table_arguments,
    assumption_records,
    choose,
    tell_assumptions,
)
from dashboards.cli.terminal import printable, printing_results, sentence, show_progress, tell

if TYPE_CHECKING:
    from dashboards.views.relevance.sentences import Answer

SUMMARY = "Print which columns of a table matter for y, and by how much."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_table_arguments(parser)
    parser.add_argument("--json", action="store_true", help="print a JSON list of objects")


def run(given: argparse.Namespace) -> None:
    chosen = choose(given)
    from dashboards.views.relevance import sentences
    from rodeo_core import interactions, monitor
    from rodeo_core.progress import portion

    selection = chosen.selection
    tell(f"Learning from {len(selection.Y):,} rows and {selection.X.shape[1]} predictors.")
    with monitor(show_progress):
        with portion(0, 0.35):
            model = chosen.fitted()
        with portion(0.35, 0.9):
            found = model.relevance_map()
        with portion(0.9, 1):
            pairs = None if model.family_ == "classes" else interactions(model)
    response = sentences.Response.of(model, selection.Y)
    with printing_results():
        if given.json:
            # Programs read a list of columns, so what holds for all goes into each record.
            shared = {"assumptions": assumption_records(chosen, found.assumptions)}
            records = sentences.records(found, response, pairs).to_dict("records")
            print(json.dumps([record | shared for record in records], indent=2))
        else:
            _say(f"{sentences.headline(found, response.name)} {sentences.the_rest(found)}".strip())
            print()
            _print_answers(sentences.answers(found, response))
            for name, text in sentences.interactions(pairs):
                print()
                _say(f"{name}. {text}")
    if not given.json:
        tell(sentences.CAVEAT)
    tell_assumptions(chosen, found.assumptions, found.notes)


def _print_answers(answers: "list[Answer]") -> None:
    names = [printable(str(answer.column)) for answer in answers]
    width = max(map(len, names))
    for name, answer in zip(names, answers, strict=True):
        _say(f"{answer.label}: {answer.reason}", f"{name:{width}}  ")
        _say(answer.effect, " " * (width + 2))


def _say(text: str, margin: str = "") -> None:
    text = text.replace("−", "-")  # not every encoding has a minus sign
    print(sentence(margin + text, sys.stdout))
