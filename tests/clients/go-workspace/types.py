class Ballot(Container):
    round: Uint8
    voters: List[Uint64, 4]
