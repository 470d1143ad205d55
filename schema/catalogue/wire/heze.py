# What heze adds to the req/resp messages.


class InclusionListsByIndicesRequest(Container):
    slot: Slot
    dependent_root: Root
    indices: InclusionListBits
