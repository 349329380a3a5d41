"""Every constant of the EU ETS and IMO CII estimates. docs/emissions.md says how far each was checked."""

from datetime import date

AS_OF = date(2026, 12, 20)

# Directive 2003/87/EC, Article 3ga, as amended by Directive (EU) 2023/959: the share covered.
ETS_SHARE_BY_EEA_ENDS = (0.0, 0.5, 1.0)
# Article 3gb: the share surrendered, from each year on.
ETS_PHASE_IN = {2024: 0.4, 2025: 0.7, 2026: 1.0}
# Regulation (EU) 2015/757, Annex I, for oil fuels: tonnes of gas a tonne of fuel, and warming potentials.
ETS_OTHER_GASES_FROM = 2026
CH4_T_PER_FUEL_T, CH4_WARMING = 0.00005, 28
N2O_T_PER_FUEL_T, N2O_WARMING = 0.00018, 265
# Implementing Regulation (EU) 2023/2297: Tanger Med and East Port Said.
ETS_TRANSSHIPMENT_PORTS = ("MAPTM", "EGPSE")
# The EU; Iceland, Liechtenstein and Norway; Aland and the French outermost regions, which have own codes.
EEA_COUNTRIES = frozenset(
    {"AT", "BE", "BG", "CY", "CZ", "DE", "DK", "EE", "ES", "FI", "FR", "GR", "HR", "HU"}
    | {"IE", "IT", "LT", "LU", "LV", "MT", "NL", "PL", "PT", "RO", "SE", "SI", "SK"}
    | {"IS", "LI", "NO"}
    | {"AX", "GF", "GP", "MF", "MQ", "RE", "YT"}
)

# IMO resolution MEPC.353(78): a container ship's reference line is a x DWT^-c.
CII_A, CII_C = 1984, 0.489
# MEPC.338(76), as amended by MEPC.400(83): per cent below the reference line.
CII_REDUCTION_PERCENT = {
    2023: 5,
    2024: 7,
    2025: 9,
    2026: 11,
    2027: 13.625,
    2028: 16.25,
    2029: 18.875,
    2030: 21.5,
}
# MEPC.354(78): attained over required, where ratings A to D end.
CII_BANDS = (0.83, 0.94, 1.07, 1.19)
