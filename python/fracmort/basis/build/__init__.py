"""The functions that make a basis."""

from ._inputs import by_sex as by_sex, whole_numbers as whole_numbers
