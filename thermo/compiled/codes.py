"""The numbers by which Python and compiled code understand each other."""

# Quantities, per mole. A pair of inputs always comes in this order.
FRACTION, FRACTION_BY_MASS, TEMPERATURE, PRESSURE, DENSITY, ENTROPY, ENERGY, ENTHALPY = range(8)
GIBBS, CV, CP, SOUND, JOULE_THOMSON, COMPRESSIBILITY, EXPANSIVITY = range(8, 15)
# What else can be held along a line of two-phase states: ln(rho' / rho''), or the unknown at UNKNOWN + i.
GAP, UNKNOWN = 15, 16

# The unknowns of a two-phase state. SPLIT is the molar vapour fraction. From LN_K on come the ln(y / x).
LN_T, LN_LIQUID, LN_VAPOUR, SPLIT, LN_K = range(5)

# The columns of a solved state. AT_Q is NaN for one phase. From AT_LN_K on come the ln(y / x).
AT_T, AT_P, AT_RHO, AT_Q, AT_LIQUID, AT_VAPOUR, AT_LN_K = range(7)

# Which part of a state is meant.
WHOLE, LIQUID, VAPOUR = range(3)

# How a solve ended. The first two are answers.
SOLVED, ONE_OF_SEVERAL, UNSOLVED, BAD_INPUT, TOO_COLD, TOO_HOT = range(6)
NO_SATURATION, ON_SATURATION, NO_STATE, NO_SUCH_ANSWER, BROKEN_LINE, THREE_PHASES = range(6, 12)

# Stack space: for a value of each component, a solved state, the unknowns, and a kernel's output.
COMPONENTS = 20
ROW = AT_LN_K + COMPONENTS
UNKNOWNS = LN_K + COMPONENTS
MATRIX = UNKNOWNS * UNKNOWNS
DERIVATIVES = 6 + COMPONENTS * (3 + COMPONENTS)
