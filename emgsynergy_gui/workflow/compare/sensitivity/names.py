"""The variants and the measures, in words."""

from ....analysis.comparison.variants import Variant
from ..measure_names import ACTIVATION_CORRELATION, ACTIVATION_SIMILARITY, VAF, WEIGHT_VARIABILITY

AMPLITUDE_NAMES = {
    "mag_per": "Norm per cycle",
    "max_over": "Peak overall",
    "max_per": "Peak per cycle",
    "unit_per": "SD per cycle",
    "unit_over": "SD overall",
}
SCALING_NAMES = {
    "unit_weights": "weight length 1",
    "max_weights": "weight peak 1",
    "max_activations": "activation peak 1",
}
# Each measure's field in an Outcome.
FIELDS = {
    WEIGHT_VARIABILITY: "weight_error",
    ACTIVATION_SIMILARITY: "similarity",
    ACTIVATION_CORRELATION: "cross_correlation",
    VAF: "vaf",
}


def variant_name(variant: Variant) -> str:
    return f"{AMPLITUDE_NAMES[variant.amplitude]}, {variant.structure}, {SCALING_NAMES[variant.scaling]}"
