"""Figures from L. Meng, X. Wang, J. Jin and C. Han, J. Mar. Sci. Eng. 11(7):1449, 2023. Costs are CNY."""

from typing import NamedTuple

UNDISRUPTED_TOTAL, RECOVERED_TOTAL, WAIT_TOTAL = 2_967_210, 3_779_723, 3_999_804
RECOVERED_CO2_T, CO2_RISE_PERCENT = 6_159.86, 0.91

# Table 8: each port with its day of June.
TABLE_8 = {
    "G": "Yingkou 1, Fuqing 7 (14 kn), Xiamen 8, Wenzhou 11, Lianyungang 14, Yingkou 17",
    "H": "Jinzhou 1, Taicang 5, Xiamen 8, Rizhao 12, Jinzhou 15; omits Yingkou; charters 250 TEU",
}

# Table 9: tonnes of CO2 on each vessel's five passages.
TABLE_9 = {
    "A": (43.12, 213.29, 169.50, 54.07, 185.45),
    "B": (32.84, 141.20, 275.76, 207.17, 63.56),
    "C": (77.47, 189.20, 187.29, 137.05, 94.22),
    "D": (117.61, 137.30, 149.44, 105.47, 213.64),
    "E": (202.00, 239.73, 109.21, 328.33, 290.16),
    "F": (178.20, 41.35, 277.01, 283.19, 265.28),
    "G": (299.96, 173.71, 88.20, 161.04, 131.63),
    "H": (38.50, 204.80, 250.07, 242.53, 133.25),
}


class Size(NamedTuple):
    """A row of Tables 10 and 11: each method's total, and the HEA's time."""

    ports: int
    vessels: int
    hea: int
    tabu: int
    ant_colony: int
    wait: int
    hea_s: float


SIZES = (
    Size(6, 3, 1_552_517, 1_873_891, 1_890_053, 1_656_448, 55.4),
    Size(7, 3, 1_827_840, 1_900_925, 1_902_052, 1_924_827, 72.4),
    Size(8, 4, 1_965_380, 2_143_815, 2_128_649, 2_061_192, 90.1),
    Size(9, 4, 2_040_326, 2_201_070, 2_381_674, 2_148_023, 131.4),
    Size(10, 5, 2_230_213, 2_485_201, 2_682_195, 2_348_696, 176.5),
    Size(11, 5, 2_494_489, 2_776_155, 2_805_767, 2_609_566, 220.1),
    Size(12, 6, 2_794_412, 2_995_117, 3_082_436, 2_941_405, 280.3),
    Size(13, 6, 2_954_465, 3_140_512, 3_357_096, 3_109_820, 322.7),
    Size(14, 7, 3_235_214, 3_624_834, 3_622_315, 3_403_899, 396.7),
    Size(15, 7, 3_409_822, 3_801_107, 3_889_642, 3_613_779, 457.3),
    Size(16, 8, 3_593_767, 4_154_133, 4_130_074, 3_784_918, 534.7),
    Size(17, 8, 3_779_723, 4_236_458, 4_416_745, 3_999_804, 609.8),
)

# Table 12: the per cent by which a closure at a route's second to fifth call raises its cost, in six cases.
TABLE_12 = (
    (9.80, 12.45, 13.04, 10.05),
    (7.81, 10.28, 11.45, 9.02),
    (6.78, 23.15, 18.09, 12.78),
    (7.01, 22.17, 20.13, 15.34),
    (6.72, 10.02, 12.46, 15.14),
    (5.24, 11.78, 11.56, 14.23),
)
