"""Pairwise precision, recall and F1 of the grouping into works, beside two baselines.

    python -m benchmarks.works [GOLD_FOLDER] [--errors]

The folder holds works.mrc, works-without-uniform-titles.mrc and works.tsv (record, work).
"""

import argparse
import csv
import re
import sqlite3
import tempfile
from collections import defaultdict
from contextlib import closing
from itertools import combinations
from pathlib import Path

from pymarc import MARCReader

from publisher import Catalogue, Settings
from publisher.matching.clusters import Clusters, shared_keys
from publisher.records.text import ARTICLES, fold

GOLD = Path(__file__).parents[2] / "shared" / "gold"
FILES = {"With 500": "works.mrc", "Without": "works-without-uniform-titles.mrc"}


def pairs(groups):
    return {pair for group in groups for pair in combinations(sorted(set(group)), 2)}


def grouped(assignments):
    groups = defaultdict(list)
    for record, work in assignments:
        groups[work].append(record)
    return groups.values()


def gold_pairs(folder):
    with open(folder / "works.tsv", encoding="utf-8") as file:
        return pairs(grouped(list(csv.reader(file, delimiter="\t"))[1:]))


def score(found, gold):
    precision, recall = len(found & gold) / (len(found) or 1), len(found & gold) / len(gold)
    return precision, recall, 2 * precision * recall / (precision + recall or 1)


def ours(path):
    with tempfile.TemporaryDirectory() as folder:
        db = Path(folder, "gold.db")
        Catalogue(Settings(db=str(db))).load([path], rejects=Path(folder, "rejects.txt"))
        query = "SELECT number, work_id FROM manifestation JOIN placement ON owner_id = id"
        with closing(sqlite3.connect(db)) as connection:
            return pairs(grouped(connection.execute(f"{query} WHERE NOT stub")))


def headings(path):
    """Each record's number, first author, uniform title and title proper."""
    with open(path, "rb") as file:
        for record in MARCReader(file, force_utf8=True):

            def text(tag, codes, record=record):
                return " ".join(record[tag].get_subfields(*codes)) if tag in record else ""

            author = fold(text("700", "ab") or text("710", "ab"))
            yield record["001"].data, author, text("500", "a"), text("200", "a")


def author_and_title(path):
    keys = (
        (number, (who, fold(uniform or title))) for number, who, uniform, title in headings(path)
    )
    return pairs(grouped(keys))


def union_of_titles(path):
    def key(title):
        words = fold(re.split("[:;,]| ou ", title)[0]).split()
        return " ".join(words[1:] if words[0] in ARTICLES else words) if words else ""

    keys = {
        number: {(who, key(title)) for title in titles if title}
        for number, who, *titles in headings(path)
    }
    clusters = Clusters(keys)
    for holders in shared_keys(keys).values():
        clusters.join(holders)
    return pairs(clusters.groups())


METHODS = {
    "publisher": ours,
    "Same first author and uniform title, else title proper": author_and_title,
    "Union of both titles, less articles and subtitles": union_of_titles,
}


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("folder", nargs="?", type=Path, default=GOLD)
    parser.add_argument("--errors", action="store_true", help="list the pairs that we get wrong")
    arguments = parser.parse_args()
    if not (arguments.folder / "works.tsv").exists():
        parser.exit(message=f"Not measured: {arguments.folder} holds no works.tsv.\n")
    gold = gold_pairs(arguments.folder)
    print("| Records | Method | Precision | Recall | F1 |\n| --- | --- | --- | --- | --- |")
    for label, name in FILES.items():
        for method, group in METHODS.items():
            found = group(arguments.folder / name)
            print(f"| {label} | {method} |", *(f"{each:.3f} |" for each in score(found, gold)))
            if arguments.errors and group is ours:
                named = {number: rest for number, *rest in headings(arguments.folder / name)}
                for pair in sorted(found ^ gold):
                    print(
                        "  joined" if pair in found else "  missed", *((n, named[n]) for n in pair)
                    )


if __name__ == "__main__":
    main()
