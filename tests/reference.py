"""A second, separately written model transcription of every shipped table, as plain Python arithmetic.

Each row is: upper edge in MHz, E, H, B, S in W/m², minutes. "-" is no value. f is in MHz and g in GHz.
The first line gives the lowest frequency. Sources are those named in data/limits/.
"""


def table(text, owner=None, scale=1.0, start=None, drop=""):
    first, *lines = [line.split() for line in text.strip().splitlines()]
    low, rows = float(first[0]), []
    for high, *cells in lines:
        if float(high) > (start or 0):
            cells = ["-" if name in drop else cell for name, cell in zip("ehbsm", cells, strict=True)]
            rows.append((max(low, start or 0), float(high), cells))
        low = float(high)
    return {"rows": rows, "owner": owner, "scale": scale}


def values(cells, f, scale):
    factors = (scale**0.5, scale**0.5, scale**0.5, scale, 1)
    return [None if c == "-" else eval(c, {"f": f, "g": f / 1000}) * k for c, k in zip(cells, factors, strict=True)]


FCC_PUBLIC = "0.3\n1.34 614 1.63 - 1000 30\n30 824/f 2.19/f - 1800/f/f 30\n300 27.5 .073 - 2 30\n1500 - - - f/150 30\n1e5 - - - 10 30"
FCC_WORK = (
    "0.3\n3 614 1.63 - 1000 6\n30 1842/f 4.89/f - 9000/f/f 6\n300 61.4 .163 - 10 6\n1500 - - - f/30 6\n1e5 - - - 50 6"
)
CANADA_TOP_PUBLIC = """15000 61.4 .163 - 10 6
150000 61.4 .163 - 10 616000/f**1.2
3e5 .158*f**.5 4.21e-4*f**.5 - 6.67e-5*f 616000/f**1.2"""
CANADA_TOP_WORK = """15000 137 .364 - 50 6
150000 137 .364 - 50 616000/f**1.2
3e5 .354*f**.5 9.4e-4*f**.5 - 3.33e-4*f 616000/f**1.2"""
ISSUE_4 = {
    "public whole-body": table(f"""0.003
        1 280 2.19 - - 6
        10 280/f 2.19/f - - 6
        30 28 2.19/f - - 6
        100 28 .073 - - 6
        300 28 .073 - 2 6
        1500 1.585*f**.5 .0042*f**.5 - f/150 6
        {CANADA_TOP_PUBLIC}""", {100: "lower"}),
    "occupational whole-body": table(f"""0.003
        1 600 4.9 - - 6
        10 600/f 4.9/f - - 6
        30 60 4.9/f - - 6
        100 60 .163 - - 6
        300 60 .163 - 10 6
        1500 3.54*f**.5 .0094*f**.5 - f/30 6
        {CANADA_TOP_WORK}""", {100: "lower"}),
}  # fmt: skip
SAFETY_CODE_6 = {
    "public whole-body": table(f"""0.1
        1.1 - .73/f - - 6
        10 87/f**.5 .73/f - - 6
        20 27.46 .0728 - 2 6
        48 58.07/f**.25 .154/f**.25 - 8.944/f**.5 6
        300 22.06 .05852 - 1.291 6
        6000 3.142*f**.3417 .008335*f**.3417 - .02619*f**.6834 6
        {CANADA_TOP_PUBLIC}"""),
    "occupational whole-body": table(f"""0.1
        1.29 - 1.6/f - - 6
        10 193/f**.5 1.6/f - - 6
        20 61.4 .163 - 10 6
        48 129.8/f**.25 .3444/f**.25 - 44.72/f**.5 6
        100 49.33 .1309 - 6.455 6
        6000 15.6*f**.25 .04138*f**.25 - .6455*f**.5 6
        {CANADA_TOP_WORK}"""),
    "public stimulation": table("0.003\n10 83 90 - - -"),
    "occupational stimulation": table("0.003\n10 170 180 - - -"),
    "public local": table("6000\n3e5 - - - 55/g**.177 6"),
    "occupational local": table("6000\n3e5 - - - 275/g**.177 6"),
}
TOP_PUBLIC = """400 28 .073 - 2 6
2000 1.375*f**.5 .0037*f**.5 - f/200 6
1e4 61 .16 - 10 6
3e5 61 .16 - 10 68/g**1.05"""
TOP_WORK = """400 61 .16 - 10 6
2000 3*f**.5 .008*f**.5 - f/40 6
1e4 137 .36 - 50 6
3e5 137 .36 - 50 68/g**1.05"""
PUBLIC_98 = """0.003
0.1 87 5 6.25 - -
0.15 87 5 6.25 - 6
1 87 .73/f .92/f - 6
10 87/f**.5 .73/f .92/f - 6
400 28 .073 .092 2 6
2000 1.375*f**.5 .0037*f**.5 .0046*f**.5 f/200 6
1e4 61 .16 .2 10 6
3e5 61 .16 .2 10 68/g**1.05"""
WORK_98 = f"0.003\n0.065 610 24.4 - - -\n0.1 610 1.6/f - - -\n1 610 1.6/f - - 6\n10 610/f 1.6/f - - 6\n{TOP_WORK}"
K = "10**(.665*__import__('math').log10(10*f)+.176)"
PEAK_PUBLIC_98 = f"""0.1
0.15 {K}*87 {K}*5 - - -
1 {K}*87 {K}*.73/f - - -
10 {K}*87/f**.5 {K}*.73/f - - -
400 896 2.336 - 2000 -
2000 44*f**.5 .1184*f**.5 - 5*f -
3e5 1952 5.12 - 1e4 -"""
PEAK_WORK_98 = f"""0.1
1 {K}*610 {K}*1.6/f - - -
10 {K}*610/f {K}*1.6/f - - -
400 1952 5.12 - 1e4 -
2000 96*f**.5 .256*f**.5 - 25*f -
3e5 4384 11.52 - 5e4 -"""
AVERAGED_FROM = {0.1: "upper"}
SUM_98 = {"public stimulation": table("0.003\n10 87 5 - - -")}
HEATING_PUBLIC_98 = f"0.1\n10 87/f**.5 .73/f - - 6\n{TOP_PUBLIC}"
HEATING_WORK_98 = f"0.1\n10 610/f 1.6/f - - 6\n{TOP_WORK}"
BODY_98 = {"public whole-body": table(PUBLIC_98, AVERAGED_FROM), "public heating sum": table(HEATING_PUBLIC_98)}
EUROPE = {**BODY_98, **SUM_98, "public peak": table(PEAK_PUBLIC_98)}
ICNIRP_98 = EUROPE | {
    "occupational whole-body": table(WORK_98, AVERAGED_FROM),
    "occupational heating sum": table(HEATING_WORK_98),
    "occupational stimulation": table("0.003\n10 610 24.4 - - -"),
    "occupational peak": table(PEAK_WORK_98),
}
BODY_20_PUBLIC = """30 300/f**.7 2.2/f - - 30
400 27.7 .073 - 2 30
2000 1.375*f**.5 .0037*f**.5 - f/200 30
3e5 - - - 10 30"""
BODY_20_WORK = """30 660/f**.7 4.9/f - - 30
400 61 .16 - 10 30
2000 3*f**.5 .008*f**.5 - f/40 30
3e5 - - - 50 30"""
LOCAL_20_PUBLIC = """30 671/f**.7 4.9/f - - 6
400 62 .163 - 10 6
2000 4.72*f**.43 .0123*f**.43 - .058*f**.86 6
6000 - - - 40 6
3e5 - - - (20)if(f==3e5)else(55/g**.177) 6"""
LOCAL_20_WORK = """30 1504/f**.7 10.8/f - - 6
400 139 .36 - 50 6
2000 10.58*f**.43 .0274*f**.43 - .29*f**.86 6
6000 - - - 200 6
3e5 - - - (100)if(f==3e5)else(275/g**.177) 6"""
STIMULATION_20 = {
    "public stimulation": table("0.1\n10 83 21 - - -"),
    "occupational stimulation": table("0.1\n10 170 80 - - -"),
}
ICNIRP_20 = STIMULATION_20 | {
    "public whole-body": table(f"0.1\n{BODY_20_PUBLIC}", "lower"),
    "occupational whole-body": table(f"0.1\n{BODY_20_WORK}", "lower"),
    "public local": table(f"0.1\n{LOCAL_20_PUBLIC}", "lower"),
    "occupational local": table(f"0.1\n{LOCAL_20_WORK}", "lower"),
}
ICNIRP_10 = ICNIRP_98 | {
    "public whole-body": table(PUBLIC_98, start=0.1),
    "occupational whole-body": table(WORK_98, start=0.1),
    "public stimulation": table("0.003\n10 83 21 27 - -"),
    "occupational stimulation": table("0.003\n10 170 80 100 - -"),
}
ICNIRP_TODAY = ICNIRP_20 | {
    "public below 100 kHz": table("0.003\n0.1 83 21 27 - -"),
    "occupational below 100 kHz": table("0.003\n0.1 170 80 100 - -"),
}
FLANDERS = "10\n400 13.7 - - - 6\n2000 .686*f**.5 - - - 6\n1e4 30.7 - - - 6"
DIRECTIVE = {
    "occupational whole-body": table("""0.1
        1 610 - 2/f - 6
        10 610/f - 2/f - 6
        400 61 - .2 - 6
        2000 3*f**.5 - .01*f**.5 - 6
        6000 140 - .45 - 6
        1e4 140 - .45 50 6
        3e5 140 - .45 50 68/g**1.05""", "upper"),
    "occupational stimulation": table("0.003\n10 170 - 100 - -"),
    "occupational peak": table("6000\n3e5 - - - 5e4 -"),
}  # fmt: skip
GERMANY = {
    "public whole-body": table("""0.1
        1 87 .73/f - - 6
        10 87/f**.5 .73/f - - 6
        400 28 .073 - - 6
        2000 1.375*f**.5 .0037*f**.5 - - 6
        3e5 61 .16 - - 6"""),
    "public stimulation": table("0.003\n10 83 - 27 - -"),
    "public peak": table("""0.1
        1 602.91*f**.664 5.0589/f**.336 - - -
        10 602.91*f**.164 5.0589/f**.336 - - -
        400 896 2.336 - - -
        2000 44*f**.5 .1184*f**.5 - - -
        3e5 1952 5.12 - - -""", "lower"),
}  # fmt: skip
JAPAN = """3 275 2.18/f - - 6
30 824/f 2.18/f - - 6
300 27.5 .0728 - 2 6
1500 1.585*f**.5 f**.5/237.8 - f/150 6
3e5 61.4 .163 - 10 6"""
INDIA = {"public whole-body": table("400\n2000 .434*f**.5 .0011*f**.5 - f/2000 6\n3e5 19.29 .05 - 1 6")}
IEEE_WORK = "0.1\n1 1842 16.3/f - - {0}\n30 1842/f 16.3/f - - {0}\n100 61.4 16.3/f - - {0}"


def italy(e, h, s, minutes):
    return {
        "public whole-body": table("0.1\n3 60 .2 - - 6\n3000 20 .05 - 1 6\n3e5 40 .1 - 4 6", "lower"),
        "sensitive whole-body": table(f"0.1\n3 {e} {h} - - {minutes}\n3e5 {e} {h} - {s} {minutes}", "lower"),
    }


def brussels(low, divisor, high):
    return table(f"0.1\n400 - - - {low} -\n2000 - - - f/{divisor} -\n3e5 - - - {high} -")


TABLES = {
    "fcc@1996": {"public whole-body": table(FCC_PUBLIC), "occupational whole-body": table(FCC_WORK)},
    "fcc@2020": {"public whole-body": table(FCC_PUBLIC), "occupational whole-body": table(FCC_WORK)},
    "ised@issue-4": ISSUE_4,
    "ised@issue-5": SAFETY_CODE_6,
    "ised@issue-6": SAFETY_CODE_6,
    "icnirp@1998": ICNIRP_98,
    "icnirp@2010": ICNIRP_10,
    "icnirp@2020": ICNIRP_TODAY,
    "eu@1999": EUROPE,
    "eu@2013": EUROPE | DIRECTIVE,
    "es@2001": EUROPE,
    "es@2016": EUROPE | DIRECTIVE,
    "uk@2016": DIRECTIVE,
    "uk@2021": EUROPE | DIRECTIVE,
    "fr@2002": BODY_98 | SUM_98,
    "nz@1999": ICNIRP_98,
    "gr@2025": EUROPE,
    "gr@2006": {
        f"{tier} {kind}": table(text, scale=scale, start=10)
        for tier, scale in (("public", 0.7), ("sensitive", 0.6))
        for kind, text in (("whole-body", PUBLIC_98), ("peak", PEAK_PUBLIC_98))
    },
    "de@2013": GERMANY,
    "de@2016": GERMANY | {
        "occupational whole-body": table("""0.1
            1 614 1.63/f - - 6
            10 614/f 1.63/f - - 6
            400 61.4 .163 - 10 6
            2000 3.07*f**.5 .00814*f**.5 - f/40 6
            1e4 137.3 .364 - 50 6
            3e5 137.3 .364 - 50 68/g**1.05""", "upper"),
        "occupational stimulation": table("0.003\n10 236 - 140 - -"),
    },
    "it@2003": italy(6, 0.016, 0.1, 6),
    "it@2012": italy(6, 0.016, 0.1, 24 * 60),
    "it@2024": italy(15, 0.039, 0.59, 24 * 60),
    "ch@2000": SUM_98 | {
        "public whole-body": table(PUBLIC_98, AVERAGED_FROM, drop="bs"),
        "public heating sum": table(HEATING_PUBLIC_98, drop="s"),
        "public peak": table("10\n400 900 2.3 - - -\n2000 44*f**.5 .12*f**.5 - - -\n3e5 1950 5.1 - - -"),
        "sensitive mobile-low": table("400\n960 4 - - - -"),
        "sensitive mobile-high": table("1710\n3e5 6 - - - -"),
        "sensitive mobile-mixed": table("400\n3e5 5 - - - -"),
        "sensitive long-medium-wave": table("0.1485\n1.6065 8.5 - - - -"),
        "sensitive radar": table("0.1\n3e5 5.5 - - - -"),
        "sensitive other": table("0.1\n3e5 3 - - - -"),
    },
    "pl@2003": {"public whole-body": table("0.001\n3 20 3 - - -\n300 7 - - - -\n3e5 7 - - .1 -")},
    "pl@2020": BODY_98 | {"public whole-body": table(PUBLIC_98, AVERAGED_FROM, drop="b")},
    "be-brussels@2014": {"public whole-body": brussels(0.043, 9375, 0.22)},
    "be-brussels@2023": {
        "public whole-body": brussels(0.2497, 1597.28, 1.2539),
        "sensitive whole-body": brussels(0.0994, 4012.19, 0.4992),
    },
    "be-flanders@2010": {"public whole-body": table(FLANDERS)},
    "be-flanders@2022": {"public whole-body": table(FLANDERS), "public per operator": table(FLANDERS, scale=0.2)},
    "ieee@2005": {
        "public whole-body": table("""0.1
            1.34 614 16.3/f - - 6
            3 823.8/f 16.3/f - - f*f/.3
            30 823.8/f 16.3/f - - 30
            100 27.5 158.3/f**1.668 - - 30
            400 27.5 .0729 - 2 30
            2000 - - - f/200 30
            5000 - - - 10 30
            3e4 - - - 10 150/g
            1e5 - - - 10 25.24/g**.476
            3e5 - - - (90*g-7000)/200 5048/((9*g-700)*g**.476)"""),
        "occupational whole-body": table(f"""{IEEE_WORK.format(6)}
            300 61.4 .163 - 10 6
            3000 - - - f/30 6
            3e4 - - - 100 19.63/g**1.079
            3e5 - - - 100 2.524/g**.476"""),
    },
    "ieee@2019": {
        "public whole-body": table("""0.1
            1.34 614 16.3/f - - 30
            30 823.8/f 16.3/f - - 30
            100 27.5 158.3/f**1.668 - - 30
            400 27.5 .0729 - 2 30
            2000 - - - f/200 30
            3e5 - - - 10 30"""),
        "occupational whole-body": table(f"{IEEE_WORK.format(30)}\n400 61.4 .163 - 10 30\n2000 - - - f/40 30\n3e5 - - - 50 30"),
        "public local": table("""0.1
            1.34 1373 36.4/f - - 6
            30 1842/f 36.4/f - - 6
            100 61.4 353/f**1.668 - - 6
            400 21.2*f**.232 .0562*f**.232 - 1.19*f**.463 6
            2000 - - - 1.19*f**.463 6
            6000 - - - 40 6
            3e5 - - - (20)if(f==3e5)else(55/g**.177) 6""", {6000: "lower"}),
        "occupational local": table("""0.1
            1 4119 36.4/f - - 6
            30 4119/f 36.4/f - - 6
            100 137.3 36.4/f - - 6
            400 47.3*f**.232 .125*f**.232 - 5.93*f**.463 6
            2000 - - - 5.93*f**.463 6
            6000 - - - 200 6
            3e5 - - - (100)if(f==3e5)else(274.8/g**.177) 6""", {6000: "lower"}),
        "public stimulation": table("0.00335\n0.1 614 163 - - -\n5 - 163 - - -"),
        "occupational stimulation": table("0.00335\n0.1 1842 490 - - -\n5 - 490 - - -"),
    },
    "au@rps-3": {
        "public whole-body": table("""0.1
            0.15 86.8 4.86 - - 6
            1 86.8 .729/f - - 6
            10 86.8/f**.5 .729/f - - 6
            400 27.4 .0729 - 2 6
            2000 1.37*f**.5 .00364*f**.5 - f/200 6
            1e4 61.4 .163 - 10 6
            3e5 61.4 .163 - 10 96000/f**1.05"""),
        "occupational whole-body": table("""0.1
            1 614 1.63/f - - 6
            10 614/f 1.63/f - 1000/f/f 6
            400 61.4 .163 - 10 6
            2000 3.07*f**.5 .00814*f**.5 - f/40 6
            1e4 137 .364 - 50 6
            3e5 137 .364 - 50 96000/f**1.05"""),
        "public stimulation": table("""0.003
            0.1 86.8 4.86 - - -
            0.15 488*f**.75 4.86 - - -
            1 488*f**.75 3.47/f**.178 - - -
            10 488*f**.25 3.47/f**.178 - - -"""),
        "occupational stimulation": table("""0.003
            0.065 614 25 - - -
            0.1 614 1.63/f - - -
            1 3452*f**.75 9.16/f**.25 - - -
            10 3452/f**.25 9.16/f**.25 - - -"""),
        "public peak": table("10\n400 868 2.3 - - -\n2000 43.4*f**.5 .115*f**.5 - - -\n3e5 1941 5.15 - - -"),
        "occupational peak": table("10\n400 1941 5.15 - - -\n2000 97*f**.5 .258*f**.5 - - -\n3e5 4340 11.5 - - -"),
    },
    "au@rps-s-1": STIMULATION_20 | {
        "public whole-body": table(f"0.1\n6.27 - 2.2/f - - 30\n{BODY_20_PUBLIC}", "lower"),
        "occupational whole-body": table(f"0.1\n6.943 - 4.9/f - - 30\n{BODY_20_WORK}", "lower"),
        "public local": table(f"0.233\n10 - 4.9/f - - 6\n{LOCAL_20_PUBLIC}", "lower"),
        "occupational local": table(f"0.135\n10 - 10.8/f - - 6\n{LOCAL_20_WORK}", "lower"),
    },
    "jp@1999": {"public whole-body": table(f"0.01\n0.03 275 72.8 - - 6\n{JAPAN}", "lower")},
    "jp@2017": {"public whole-body": table(f"0.1\n{JAPAN}", "lower"), "public stimulation": table("0.01\n10 83 21 - - -")},
    "cn@2014": {
        "public stimulation": table("0.0029\n0.057 70 .01/f .012/f - -\n0.1 4/f .01/f .012/f - -"),
        "public whole-body": table("""0.1
            3 40 .1 .12 4 6
            30 67/f**.5 .17/f**.5 .21/f**.5 12/f 6
            3000 12 .032 .04 .4 6
            15000 .22*f**.5 .00059*f**.5 .00074*f**.5 f/7500 6
            3e5 27 .073 .092 2 6"""),
        "public peak": table("0.1\n3 - - - 4000 -\n30 - - - 12000/f -\n3000 - - - 400 -\n15000 - - - f/7.5 -\n3e5 - - - 2000 -"),
    },
    "kr@2019": {
        "public whole-body": table(PUBLIC_98, "upper"), "occupational whole-body": table(WORK_98, "upper"),
        "public heating sum": table(HEATING_PUBLIC_98, "upper"), "occupational heating sum": table(HEATING_WORK_98, "upper"),
    },
    "in@2008": {"public whole-body": table(PUBLIC_98, start=400, drop="b")},
    "in@2012": INDIA,
    "in@2025": INDIA | {"5g-provisional whole-body": table("2000\n3e5 - - - 5 -")},
    "vn@2022": {"public whole-body": table("110\n6000 27.5 .073 - 2 -")},
    "ru@2021": {
        "public whole-body": table("0.03\n0.3 25 - - - -\n3 15 - - - -\n30 10 - - - -\n300 3 - - - -\n3e5 - - - .1 -", "lower")
    },
    "br@2019": {
        "public whole-body": table(f"0.0083\n0.15 83 5 - - -\n1 83 .73/f - - -\n10 87/f**.5 .73/f - - -\n{TOP_PUBLIC}"),
        "occupational whole-body": table(f"0.0083\n0.065 170 24.4 - - -\n3.6 170 1.6/f - - -\n10 610/f 1.6/f - - -\n{TOP_WORK}"),
    },
    "br@2024": ICNIRP_20,
}  # fmt: skip
SWISS_SENSITIVE = {name: rows for name, rows in TABLES["ch@2000"].items() if name.startswith("sensitive")}
BASED = {"public whole-body": table(PUBLIC_98, start=30, drop="ehb")}
BASED_WITH_WORKERS = BASED | {"occupational whole-body": table(WORK_98, start=30, drop="ehb")}
PUBLIC_20 = {name: rows for name, rows in ICNIRP_20.items() if name.startswith("public")}
CZECH_TOP = """10
400 61 - .2 10 6
2000 3*f**.5 - .01*f**.5 f/40 6
1e4 137 - .45 50 6
3e5 137 - .45 50 68/g**1.05"""
FROM_9_KHZ = {
    "public whole-body": table(PUBLIC_98, AVERAGED_FROM, start=0.009, drop="b"),
    "occupational whole-body": table(WORK_98, AVERAGED_FROM, start=0.009),
}
TURKISH_TOTAL = table("400\n2000 .9625*f**.5 - - - -\n94000 42.7 - - - -")


def chile(below, above):
    return table(f"600\n2700 - - - {below} -\n3e4 - - - {above} -")


TABLES |= {
    **dict.fromkeys(["ae@2010", "sg@undated", "hk@undated", "th@undated", "nl@undated", "cy@2012", "tn@2008", "ma@2003", "mu@2011", "rw@undated", "gh@2010", "mt@undated"], BASED),
    **dict.fromkeys(["za@undated", "ng@2009", "uy@2014", "bh@2009", "ir@2006", "zm@undated", "my@2010"], BASED_WITH_WORKERS),
    **dict.fromkeys(["pt@2004", "ro@2006", "se@2008", "dk@undated", "hu@2004"], EUROPE),
    "sa@2010": {
        "public whole-body": table("30\n400 - - - 2 6\n2000 1.375*f**.5 - - f/200 6\n1e4 - - - 10 6\n3e5 - - - 10 68/g**1.05"),
        "occupational whole-body": table("30\n400 - - - 10 6\n2000 3.07*f**.5 - - f/40 6\n1e4 - - - 50 6\n3e5 - - - 50 68/g**1.05"),
    },
    "lt@2020": BODY_98 | {"public whole-body": table(PUBLIC_98, AVERAGED_FROM, start=0.01)},
    "ph@2004": ICNIRP_98,
    "no@2016": {name: rows for name, rows in ICNIRP_10.items() if name.startswith("public")},
    "no@2020": {name: rows for name, rows in ICNIRP_TODAY.items() if name.startswith("public")},
    "at@2017": EUROPE | {"public whole-body": table(PUBLIC_98, start=0.1), "public stimulation": table("0.003\n10 83 21 27 - -")},
    "my@2021": PUBLIC_20,
    "ie@undated": PUBLIC_20,
    "fi@2016": DIRECTIVE,
    "fi@2018": EUROPE | DIRECTIVE,
    "pe@2003": FROM_9_KHZ | {
        "sensitive whole-body": table("0.009\n1 61.5 - - - -\n10 61.5/f**.5 - - - -\n400 20 - - 1 -\n2000 .972*f**.5 - - f/400 -\n3e5 43.1 - - 5 -"),
    },
    "co@2005": FROM_9_KHZ | {
        "public heating sum": table(HEATING_PUBLIC_98),
        "occupational heating sum": table(HEATING_WORK_98),
        "public stimulation": table("0.009\n10 87 5 - - -"),
        "occupational stimulation": table("0.009\n10 610 24.4 - - -"),
    },
    "cz@2015": {
        f"{tier} {name}": rows
        for tier, share in (("public", 0.2), ("occupational", 1))
        for name, rows in {
            "stimulation": table("0.003\n10 170 - 100 - -", scale=share**2),
            "below 10 MHz": table("0.1\n10 610/f - 2/f - 6", scale=share),
            "whole-body": table(CZECH_TOP, scale=share),
            "peak": table("300\n400 - - - 1e4 -\n2000 - - - 25*f -\n6000 - - - 5e4 -", scale=share),
        }.items()
    },
    "bg@1991": {
        "public whole-body": table("0.03\n0.3 25 - - - -\n3 15 - - - -\n30 10 - - - -\n300 3 - - - -\n3e4 - - - .1 -", "upper")
    },
    "lv@2018": BODY_98 | SUM_98 | {"public peak": table(PEAK_PUBLIC_98, drop="s")},
    "li@2022": SWISS_SENSITIVE | {"public whole-body": table(PUBLIC_98.replace("1e4 61 .16 .2 10 6\n", ""), start=10, drop="hbsm")},
    "tw@2020": {"public whole-body": table("30\n400 - - - 2 -\n2000 - - - f/200 -\n3e5 - - - 10 -")},
    "be-wal@2009": {"public per antenna": table("0.1\n3e5 3 - - - 6")},
    "lu@undated": {"public per antenna": table("694\n3800 3 - - - -")},
    "tr@2018": {
        "public whole-body": TURKISH_TOTAL,
        "public per device": table("400\n2000 .275*f**.5 - - - -\n94000 12.2 - - - -"),
        "sensitive whole-body": TURKISH_TOTAL,
        "sensitive per device": table("400\n94000 3 - - - -"),
    },
    "il@undated": {
        "public whole-body": table("800\n2000 - - - .0015*f -\n3e5 - - - 3 -"),
        "sensitive whole-body": table("800\n2000 - - - f/2000 -\n3e5 - - - 1 -"),
    },
    "ua@2020": {"public whole-body": table("30\n3e5 19.42 - - 1 -")},
    "cl@2025": {"public whole-body": chile(0.1, 4), "public-5g whole-body": chile(1, 4), "sensitive whole-body": chile(0.058, 1)},
    "id@2011": {
        "occupational whole-body": table("""0.03
            0.1 1842 163 - - 6
            1 1842 16.3/f - - 6
            30 1842/f 16.3/f - - 6
            100 61.4 16.3/f - - 6
            300 61.4 .163 - 10 6
            3000 - - - f/30 6
            3e4 - - - 100 33878/f**1.079
            3e5 - - - 100 67.62/f**.476"""),
    },
}  # fmt: skip
NO_FIGURES = """
ar@1995 be-wal@2022 co@2018 ee@2002 ee@2025 eg@2000 hr@2014 is@undated ke@2007 kz@2022 mx@2020 rs@undated
sa@2022 si@1996 sk@2007 us-dod@2021
"""
# The rules for products, as the tests that they ask for near the body: edition, tier, MHz, head or trunk, limb.
PRODUCT_TESTS = [
    ("jp-devices@2002", "public", 900, "SAR against 2 W/kg over 10 g", None),
    ("jp-devices@2014", "public", 5999, "SAR against 2 W/kg over 10 g", "SAR against 4 W/kg over 10 g"),
    ("jp-devices@2014", "public", 6001, None, None),
    ("jp-devices@2019", "public", 5999, "SAR against 2 W/kg over 10 g", "SAR against 4 W/kg over 10 g"),
    ("jp-devices@2019", "public", 6001, *["power density against 20 W/m² over 4 cm²"] * 2),
    ("jp-devices@2019", "public", 29999, *["power density against 20 W/m² over 4 cm²"] * 2),
    ("jp-devices@2019", "public", 30001, *["power density against 20 W/m² over 1 cm²"] * 2),
    ("cn-devices@2022", "public", 5999, "SAR against 2 W/kg", "SAR against 4 W/kg"),
    ("cn-devices@2022", "public", 6001, *["absorbed power density against 20 W/m²"] * 2),
    ("cn-devices@2022", "occupational", 5999, "SAR against 10 W/kg", "SAR against 20 W/kg"),
    ("cn-devices@2022", "occupational", 6001, *["absorbed power density against 100 W/m²"] * 2),
    ("in-devices@2012", "public", 900, "SAR against 1.6 W/kg over 1 g", None),
    ("in-devices@2012", "public", 28000, None, None),
    ("vn-devices@2024", "public", 29, None, None),
    ("vn-devices@2024", "public", 30, "SAR against 2 W/kg over 10 g", "SAR against 4 W/kg over 10 g"),
    ("vn-devices@2024", "public", 6001, None, None),
    ("id-devices@2024", "public", 900, "SAR against 2 W/kg over 10 g", "SAR against 4 W/kg over 10 g"),
    ("kr@2019", "public", 9999, "SAR against 1.6 W/kg over 1 g", "SAR against 4 W/kg over 10 g"),
    ("kr@2019", "public", 10001, *["power density against 10 W/m²"] * 2),
    ("icnirp@2020", "occupational", 900, "SAR against 10 W/kg over 10 g", "SAR against 20 W/kg over 10 g"),
    ("tr@2018", "public", 900, "SAR against 2 W/kg", None),
    *(
        (key, "public", 900, "SAR against 2 W/kg", "SAR against 4 W/kg")
        for key in ("ar@1995", "bh@2009", "cy@2012", "il@undated", "sa@2010", "tn@2008", "zm@undated", "za@undated")
    ),
]
WITHOUT_TABLES = {key for key, *_ in PRODUCT_TESTS if "-devices@" in key}
# Outer ends that the rule leaves out: edition, table, MHz.
OPEN_ENDS = {
    ("icnirp@2020", "public below 100 kHz", 0.1),
    ("icnirp@2020", "occupational below 100 kHz", 0.1),
    ("no@2020", "public below 100 kHz", 0.1),
    ("jp@1999", "public whole-body", 0.01),
    ("jp@2017", "public whole-body", 0.1),
    ("jp@2017", "public stimulation", 0.01),
    ("ru@2021", "public whole-body", 0.03),
    ("kr@2019", "public whole-body", 3e5),
    ("kr@2019", "occupational whole-body", 3e5),
    ("kr@2019", "public heating sum", 3e5),
    ("kr@2019", "occupational heating sum", 3e5),
    ("de@2013", "public peak", 0.1),
    ("de@2016", "public peak", 0.1),
    ("au@rps-s-1", "public local", 0.233),
    ("au@rps-s-1", "occupational local", 0.135),
}
# The first day on which each edition is used. Where only a month or year is known, its first day.
STARTS = """
fcc@1996 1996-08-06  fcc@2020 2020-06-01  ised@issue-4 2010-03-01  ised@issue-5 2015-03-19  ised@issue-6 2023-12-15
icnirp@1998 1998-01-01  icnirp@2020 2020-03-01  eu@1999 1999-07-12  eu@2013 2016-07-01  es@2001 2001-01-01
es@2016 2016-01-01  uk@2021 2021-05-18  fr@2002 2002-05-01  nz@1999 1999-04-01  gr@2006 2006-02-01  gr@2025 2025-12-08
de@2013 2013-08-22  de@2016 2016-11-01  it@2003 2003-08-28  it@2012 2012-01-01  it@2024 2024-04-30  ch@2000 2000-02-01
pl@2003 2003-11-29  pl@2020 2020-01-01  be-brussels@2014 2014-05-10  be-brussels@2023 2023-01-01
be-flanders@2010 2011-01-13  ieee@2005 2006-04-19  ieee@2019 2019-10-04  au@rps-3 2002-05-07  au@rps-s-1 2021-02-01
jp@1999 1999-10-01  jp@2017 2017-09-25  cn@2014 2015-01-01  kr@2019 2019-01-16  in@2008 2008-11-04  in@2012 2012-09-01
in@2025 2025-02-01  vn@2022 2023-07-01  ru@2021 2021-01-01  br@2019 2019-01-01  br@2024 2024-03-01
ae@2010 2010-06-01  ar@1995 1995-01-01  at@2017 2017-04-01  be-wal@2009 2009-05-16  be-wal@2022 2022-12-01
bg@1991 1991-05-03  bh@2009 2009-04-01  cl@2025 2025-02-01  co@2005 2005-01-31  co@2018 2018-12-01  cy@2012 2012-06-01
cz@2015 2015-11-18  ee@2002 2002-06-01  ee@2025 2025-09-01  eg@2000 2000-08-01  fi@2016 2016-07-01  fi@2018 2018-12-15
gh@2010 2010-01-01  hr@2014 2014-01-01  hu@2004 2004-08-01  id@2011 2011-01-01  ir@2006 2006-07-01  kz@2022 2022-01-01
li@2022 2022-12-01  lt@2020 2020-03-06  lv@2018 2018-11-01  ma@2003 2003-05-01  mu@2011 2011-03-01  mx@2020 2020-02-01
my@2010 2011-01-01  my@2021 2021-11-01  ng@2009 2009-04-01  no@2016 2017-01-01  pe@2003 2004-01-01  ph@2004 2004-10-01
pt@2004 2004-11-01  ro@2006 2006-11-01  sa@2010 2010-01-02  se@2008 2009-01-01  si@1996 1996-12-01  sk@2007 2007-12-01
tn@2008 2008-10-01  tw@2020 2020-07-01  ua@2020 2020-11-01  us-dod@2021 2021-05-12  uy@2014 2014-02-01
icnirp@2010 2010-12-01  uk@2016 2016-07-01  no@2020 2020-03-01  be-flanders@2022 2022-01-01  sa@2022 2022-01-01
rs@undated 2009-12-16  jp-devices@2002 2002-06-01  jp-devices@2014 2014-04-01  jp-devices@2019 2019-05-20
cn-devices@2022 2024-01-01  in-devices@2012 2012-09-01  vn-devices@2024 2025-02-15  id-devices@2024 2024-04-01
"""
