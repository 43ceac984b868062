"""A country's life tables, as the studies of the basis take them on their command lines."""

import itertools

import fracmort as fm

SEXES = ("male", "female")


def read_country(files):
    """Read "men.txt,women.txt", or one file with both. A file that does not say what it holds has probabilities."""

    def read(file, sex):
        try:
            return fm.read_life_table(file, sex=sex)
        except fm.InputError:
            return fm.read_life_table(file, sex=sex, quantity="qx")

    return {sex: read(file, sex) for sex, file in zip(SEXES, itertools.cycle(files.split(",")))}
