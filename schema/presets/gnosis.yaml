# Where Gnosis Chain's preset differs from mainnet.yaml, as of Electra.

# phase0
SLOTS_PER_EPOCH: 16

# capella
MAX_WITHDRAWALS_PER_PAYLOAD: 8
