"""Far fields exported by electromagnetic simulators, one module a format."""

READERS = (
    "feko",
    "cst_ffs",
    "cst_ascii",
    "nec",
    "hfss_csv",
    "hfss_ffd",
    "uan",
    "grasp_grid",
    "grasp",
    "nec_table",
)
