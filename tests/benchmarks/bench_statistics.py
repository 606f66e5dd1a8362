"""How often each test claims a finding, with nothing planted and with an effect, as a Markdown table.

The first argument sets the number of null studies, and any others pick designs by a word. The exit status is
1 if a proposed test claims a finding in more than a tenth of the null studies.
"""

import sys
from collections import Counter

from emgsynergy_gui.analysis.statistics.registry import TESTS
from tests.analysis.statistics.null_studies import CASES, PROPOSED, finding_rate

MOST_FALSE = 0.1


def main():
    studies = int(sys.argv[1]) if len(sys.argv) > 1 else 400
    names = [name for name in CASES if any(word in name for word in sys.argv[2:] or [""])]
    print(f"{studies} null and {studies // 4} planted studies each.\n")
    print("| Design | Tests used | False findings | Planted | Found |\n|---|---|---|---|---|")
    worst = 0.0
    for name in names:
        false, tests = finding_rate(name, studies)
        found = finding_rate(name, studies // 4, planted=True)[0]
        shares = [
            (TESTS[key].name if key in TESTS else key, n / studies) for key, n in Counter(tests).most_common()
        ]
        used = ", ".join(
            f"{test} {100 * share:.0f} %" if share < 0.995 else test
            for test, share in shares
            if share >= 0.005
        )
        print(
            f"| {name} | {used} | {100 * false:.1f} % | {CASES[name].effect:g} | {100 * found:.0f} % |",
            flush=True,
        )
        worst = max(worst, false * (name in PROPOSED))
    return int(worst > MOST_FALSE)


if __name__ == "__main__":
    sys.exit(main())
