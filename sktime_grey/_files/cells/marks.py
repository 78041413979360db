"""What offices write in place of a figure, and beside one."""

import re

PLAINLY_MISSING = {"", ".", "..", "...", "…", ":", "n/a", "n.a.", "na", "#n/a", "--"}
PLAINLY_MISSING |= {"nan", "null", "none", "not available", "not applicable"}
MISSING = re.compile(
    r"[-.*_?/…]+|: ?[a-z@]{0,3}|#(?:div/[09]!|ref!|value!|name\?|num!|null!|spill!)"
    r"|n[./]?[ad]\.?|<na>|\[[a-z]\]|\((?:na|[dsxz])\)|\.\. ?[a-z]"
)
# These are no figure where one is due, but elsewhere they are names.
LETTERS = {"x", "X", "F"}

# Powers of ten
SCALES = {"k": 3, "K": 3, "M": 6, "mn": 6, "B": 9, "bn": 9, "T": 12, "tn": 12}
SCALES |= {"万": 4, "亿": 8}
SCALE = rf" ?(?:{'|'.join(SCALES)})(?![A-Za-zč])"
GRADES = "ACDEF"  # of quality. Beside these, B is one too.
FLAG = (
    r" ?[*#†]+| ?[(\[](?:[A-Za-z]{1,2}|note 9+)[)\]]| ?[epr]"
    rf"| (?=\w)b?c?d?e?f?i?n?p?r?s?u?z?| ?[{GRADES}PR]"
)
