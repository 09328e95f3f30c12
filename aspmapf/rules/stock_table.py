"""Written by `python -m aspmapf.rules.fingerprints`: hashes of each file's text and of its statements."""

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
    "conflicts/follow-shifts.lp": (
        "6210b46a6435c694",
        [
            "20cd1b621561a533",
            "d5b1c7977d8d7ba8",
            "88b3eca4188c4716",
        ],
    ),
    "conflicts/follow.lp": (
        "425ecc562561b224",
        [
            "d0ae6cb9c2dc7166",
            "958782ca86bdd5e4",
        ],
    ),
    "conflicts/opposite-edges.lp": (
        "6e79e4b67fadc159",
        [
            "7e51de2cfde7ffdf",
            "5b9e6680aef87acc",
            "f3da6f0919ea45bc",
        ],
    ),
    "conflicts/opposite-shifts.lp": (
        "cb7600ce433a59bb",
        [
            "4d2e1bb63933aa32",
        ],
    ),
    "conflicts/parked-shifts.lp": (
        "915e57094fcc056a",
        [
            "8eb8fa15b247aa6e",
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
    "movement/arrival.lp": (
        "754544b4db9fb607",
        [
            "e738be530ab75baf",
            "3506a120de206e63",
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
    "movement/move.lp": (
        "0689c3f8998c1e8f",
        [
            "ba0903abb86a3b34",
            "f61faedee650a5c5",
            "a43696a44ee21f66",
            "59c837b081be316f",
            "0a60eee2b98f20b5",
            "578f91cabf2a7e1b",
        ],
    ),
    "movement/one-position.lp": (
        "50d0bad8639661f8",
        [
            "d18bd878b26e1048",
            "800ee2e084c5d42b",
        ],
    ),
    "movement/pass-graph.lp": (
        "bdb6eaec43f4daba",
        [
            "891a1a5e4fe27ddd",
            "d18bd878b26e1048",
            "45f511490c7effe3",
        ],
    ),
    "movement/pass.lp": (
        "1425cf0542a70e72",
        [
            "dc7f4f2c280d5f77",
            "891a1a5e4fe27ddd",
            "0b2af6bdc41d53bd",
            "e6ae88b5dbfe8ea1",
        ],
    ),
    "movement/shift-graph.lp": (
        "4e72148d2517f458",
        [
            "52cdfc1ca3522db1",
            "33d325444d7c2bb9",
        ],
    ),
    "movement/shift.lp": (
        "48589b586527c63f",
        [
            "dc7f4f2c280d5f77",
            "f60f99789a3930fe",
            "ba05e94af1246fa2",
            "a99ec06e7658eabd",
        ],
    ),
    "movement/shifts.lp": (
        "bb561328c89702c3",
        [
            "017d9b80b3a30c6c",
            "6e9d903c9b6ed7d3",
            "715c931d0a74f90f",
        ],
    ),
    "movement/slices.lp": (
        "3950b6f3ed5de6d3",
        [
            "8f8f2d64fa629e43",
            "068ab67789781cb8",
        ],
    ),
    "movement/windows.lp": (
        "effe6b6b5af234e6",
        [
            "1ee65d700c86555c",
            "168fce36fe5423b4",
            "06c457b108e6d008",
            "b4a085f0d4b8c88f",
            "9bd0f2b6b032ca67",
        ],
    ),
    "objectives/budget.lp": (
        "034ac16ede7b1a64",
        [
            "37b249bf299d4837",
        ],
    ),
    "objectives/horizon.lp": (
        "472b4c5dbba50f5a",
        [
            "bf9eed58c3599ea2",
            "defd3b937ce18ba8",
            "2f6097e210588f3a",
            "3c3c5e6784724fae",
            "5f6ad38c7aeb525e",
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
    "solve-vanish.lp": (
        "ce53bbebe042fca6",
        [
            "b9e65e463b2a824f",
            "edbb99c761437df1",
            "d18bd878b26e1048",
            "59a96f6b48b26579",
            "8fa2b76203f6bccd",
            "28976d5b19fce030",
            "1b25ce2b3a03be0c",
            "c52ac6e121cc4bce",
            "43c699e5300887db",
            "d26cf5eacbd27b45",
            "f9595f4adc47ddbb",
            "fc41a812acb98d7d",
            "6bcf4653f3880d68",
            "66806a683222df22",
            "af04ab87e9d5befe",
            "7f3aca09201faadb",
            "2173ad53151c13ba",
            "7053ab18707f45cf",
            "9dc18d12775e976b",
            "c7db2fe2c77a4ad6",
            "31d55cd595119451",
            "f88bc867379d9b99",
            "bf9eed58c3599ea2",
            "70886c2f2aea4a30",
            "375c0e65bf0afd41",
            "a545e25f64affa2f",
            "2025c78d96d82865",
            "c0e35bd1f84857b6",
            "9cf29cda5dbd8540",
            "9a1b2992969ccbf2",
            "fd876e45b883dcc7",
            "0b3974b84194f632",
            "022998e0c9136604",
        ],
    ),
    "solve.lp": (
        "5c688a0af7525d71",
        [
            "b9e65e463b2a824f",
            "edbb99c761437df1",
            "d18bd878b26e1048",
            "59a96f6b48b26579",
            "8fa2b76203f6bccd",
            "28976d5b19fce030",
            "1b25ce2b3a03be0c",
            "c52ac6e121cc4bce",
            "43c699e5300887db",
            "d26cf5eacbd27b45",
            "f9595f4adc47ddbb",
            "fc41a812acb98d7d",
            "6bcf4653f3880d68",
            "66806a683222df22",
            "af04ab87e9d5befe",
            "7f3aca09201faadb",
            "2173ad53151c13ba",
            "7053ab18707f45cf",
            "9dc18d12775e976b",
            "c7db2fe2c77a4ad6",
            "31d55cd595119451",
            "f88bc867379d9b99",
            "bf9eed58c3599ea2",
            "70886c2f2aea4a30",
            "375c0e65bf0afd41",
            "a545e25f64affa2f",
            "2025c78d96d82865",
            "c0e35bd1f84857b6",
            "9cf29cda5dbd8540",
            "9a1b2992969ccbf2",
            "fd876e45b883dcc7",
            "0b3974b84194f632",
            "022998e0c9136604",
            "658bea0ca5784aec",
            "0ab219aad649977d",
            "3fc3848b6c4b8630",
            "7736b588b8f9f9ca",
        ],
    ),
    "view.lp": (
        "3e88b26b057075cf",
        [
            "c50f2875c57c3d8c",
            "258cbff7a0691ef6",
            "410935929ba89c0c",
            "f4289e029257d707",
            "80a606662d18bddc",
            "bc9953d4ce26247e",
            "e62b51753d88de41",
            "96375ed89c11b88d",
            "e52b875c538adc7f",
            "1117e362b77da895",
            "97347fd81fe19547",
            "ab5d5ea190c7d37b",
            "7137e24e2d4b3c10",
            "c016c6eaa4f623ca",
            "d64c63aea31b388e",
            "11377d936e437a2a",
            "ff14b0b1d9e77b3c",
        ],
    ),
}
