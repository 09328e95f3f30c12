"""Written by `python -m aspmapf.strategies.stock`: hashes of each file's text and of its statements."""

STOCK: dict[str, tuple[str, list[str]]] = {
    "base.lp": (
        "21955ea65400b8ac",
        [
            "b9e65e463b2a824f",
            "edbb99c761437df1",
        ],
    ),
    "baselines/lazy_cbs.lp": (
        "b9c19f10964ee460",
        [
            "24694fffadfb26ae",
            "35db7ef3127bd8a2",
            "be7a33de219292b6",
            "5f2984f396190de0",
            "229a2777f0dee692",
        ],
    ),
    "conflicts/follow.lp": (
        "425ecc562561b224",
        [
            "d0ae6cb9c2dc7166",
            "958782ca86bdd5e4",
        ],
    ),
    "conflicts/parked.lp": (
        "25942f5b43741ccd",
        [
            "658bea0ca5784aec",
        ],
    ),
    "conflicts/swap.lp": (
        "a5c2509941239ec9",
        [
            "1b25ce2b3a03be0c",
        ],
    ),
    "conflicts/vertex.lp": (
        "809a42592012c7ef",
        [
            "28976d5b19fce030",
        ],
    ),
    "movement/at.lp": (
        "b861a18dd51f78c5",
        [
            "d18bd878b26e1048",
            "59a96f6b48b26579",
            "8fa2b76203f6bccd",
        ],
    ),
    "objectives/late.lp": (
        "3093ea31575641d7",
        [
            "c52ac6e121cc4bce",
            "43c699e5300887db",
        ],
    ),
    "objectives/soc.lp": (
        "17086921f1f62baf",
        [
            "d26cf5eacbd27b45",
            "f9595f4adc47ddbb",
        ],
    ),
}
