"""What the answers call their measures. Saved projects and the ready-made statistics rely on these words."""

# What is new after the intervention? By phase, direction and synergy.
MEAN_ACTIVATION = "Mean activation"
PEAK_LAG = "Lag behind peak speed"
AT_THE_ENDS = "Activation at the ends"
ENDS = ("First 20 %", "Last 20 %")  # its variants
OF_COMPLEMENTARY = " (complementary)"  # ends the names above for synergies that some phases lack
LATERAL_ERROR = "Lateral error"
SPEED_CORRELATION = "Speed profile correlation"
TRAVEL_TIME = "Travel time"

# Does the finding survive other methods? By variant, with the number of synergies as the synergy.
VAF = "VAF"
WEIGHT_VARIABILITY = "Weight variability"
ACTIVATION_SIMILARITY = "Activation similarity"
ACTIVATION_CORRELATION = "Activation cross-correlation"
VAF_OVER_VARIANTS = "Mean VAF over variants"

# Which synergies do the conditions share? By cycle and synergy, with the phase as the variant.
BURST_COUNT = "Burst count"
BURST_DURATION = "Burst duration (s)"
BURST_PEAK = "Burst peak"
BURST_ONSETS = ("First burst onset (s)", "Second burst onset (s)")
FIGURAL_DISTANCE = "Figural distance"

# Did timing change, or the weights? By trial; but for the first two, with the factor as the variant.
MUSCLE_R2 = "Mean muscle R²"
MUSCLE_NRMSE = "Mean muscle NRMSE"
SIMILARITY = {kind: f"Similarity {kind} conditions" for kind in ("within", "between")}
SCALED_R2 = {test: f"Scaled R² ({test})" for test in ("swapped", "paired", "shared")}
SCALED_NRMSE = {test: f"Scaled NRMSE ({test})" for test in SCALED_R2}
