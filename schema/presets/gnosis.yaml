# Where Gnosis Chain's preset and configuration differ from mainnet.yaml, as of Electra.

# phase0
SLOTS_PER_EPOCH: 16

# capella
MAX_WITHDRAWALS_PER_PAYLOAD: 8

# deneb
MAX_BLOBS_PER_BLOCK: 2

# electra
MAX_BLOBS_PER_BLOCK_ELECTRA: 2
