# Small types that put every constructor at its edges. Each stands at top level
# and, as In<Name>, as the only field of a container: libraries often take
# another path for a field, and some can express nothing but containers.


class Pair(Container):
    flag: Boolean
    number: Uint16


class TwoLists(Container):
    first: ByteList[2]
    second: List[Uint16, 2]


class TwoBitLists(Container):
    first: BitList[8]
    second: BitList[16]


class Interleaved(Container):
    head: Uint8
    first: ByteList[4]
    middle: BitVector[4]
    second: BitList[9]
    third: List[Pair, 2]


class Nested(Container):
    pair: Pair
    inner: TwoLists
    tail: ByteList[2]


class Square(ProgressiveContainer):
    ACTIVE_FIELDS = active_fields(width=3, gaps=(1,))
    side: Uint16
    colour: Uint8


class Circle(ProgressiveContainer):
    ACTIVE_FIELDS = active_fields(width=3, gaps=(0,))
    radius: Uint16
    colour: Uint8


class Sparse(ProgressiveContainer):
    ACTIVE_FIELDS = active_fields(width=7, gaps=(1, 2, 3, 4))
    first: Boolean
    bits: ProgressiveBitList
    last: ByteList[2]


# Basic values
Flag = Boolean
U8 = Uint8
U16 = Uint16
U32 = Uint32
U64 = Uint64
U128 = Uint128
U256 = Uint256

# Packed vectors: below, at and past a chunk
Bytes1Vector = ByteVector[1]
Bytes31Vector = ByteVector[31]
Bytes32Vector = ByteVector[32]
Bytes33Vector = ByteVector[33]
FlagVector3 = Vector[Boolean, 3]
U16Vector17 = Vector[Uint16, 17]
U64Vector3 = Vector[Uint64, 3]
U64Vector4 = Vector[Uint64, 4]
U64Vector6 = Vector[Uint64, 6]
U64Vector10 = Vector[Uint64, 10]
U256Vector3 = Vector[Uint256, 3]

# Packed lists
ByteList0 = ByteList[0]
ByteList1 = ByteList[1]
ByteList4 = ByteList[4]
ByteList33 = ByteList[33]
ByteList64 = ByteList[64]
ByteListHuge = ByteList[2**30]
FlagList2 = List[Boolean, 2]
U8List1 = List[Uint8, 1]
U16List1 = List[Uint16, 1]
U32List9 = List[Uint32, 9]
U64List0 = List[Uint64, 0]
U64List5 = List[Uint64, 5]
U64ListHuge = List[Uint64, 2**40]
U128List3 = List[Uint128, 3]

# Bits: around a byte and around a chunk
BitVector1 = BitVector[1]
BitVector4 = BitVector[4]
BitVector7 = BitVector[7]
BitVector8 = BitVector[8]
BitVector9 = BitVector[9]
BitVector255 = BitVector[255]
BitVector256 = BitVector[256]
BitVector257 = BitVector[257]
BitList0 = BitList[0]
BitList1 = BitList[1]
BitList7 = BitList[7]
BitList8 = BitList[8]
BitList9 = BitList[9]
BitList255 = BitList[255]
BitList256 = BitList[256]
BitList257 = BitList[257]

# Sequences of composite values
RootVector1 = Vector[Bytes32, 1]
RootVector5 = Vector[Bytes32, 5]
RootList3 = List[Bytes32, 3]
ShortRootVector3 = Vector[Bytes4, 3]
ShortRootList3 = List[Bytes20, 3]
PairVector3 = Vector[Pair, 3]
PairList0 = List[Pair, 0]
PairList2 = List[Pair, 2]
ListVector1 = Vector[ByteList[2], 1]
ListVector3 = Vector[ByteList[2], 3]
ListList0 = List[ByteList[1], 0]
ListList1 = List[ByteList[1], 1]
ListList2 = List[ByteList[4], 2]
ListListHuge = List[ByteList[1], 2**30]
ListListList = List[List[List[Uint16, 2], 2], 3]
BitListList = List[BitList[8], 3]
BitVectorList = List[BitVector[3], 3]
TwoListsList = List[TwoLists, 3]

# Unions
MaybeU8 = Union[None, Uint8]
MaybeList = Union[None, ByteList[4]]
NoneOrTwo = Union[None, Uint16, Pair]
OneOption = Union[Uint16]
Mixed = Union[Boolean, ByteList[2], Pair]
MaybeU8List = List[Union[None, Uint8], 3]
Figure = CompatibleUnion({1: Square, 127: Circle})

# Progressive types
ProgressiveBytes = ProgressiveByteList
ProgressiveU64s = ProgressiveList[Uint64]
ProgressiveFlags = ProgressiveList[Boolean]
ProgressivePairs = ProgressiveList[Pair]
ProgressiveLists = ProgressiveList[ByteList[2]]
ProgressiveBits = ProgressiveBitList


class InFlag(Container): value: Flag
class InU8(Container): value: U8
class InU16(Container): value: U16
class InU32(Container): value: U32
class InU64(Container): value: U64
class InU128(Container): value: U128
class InU256(Container): value: U256
class InBytes1Vector(Container): value: Bytes1Vector
class InBytes31Vector(Container): value: Bytes31Vector
class InBytes32Vector(Container): value: Bytes32Vector
class InBytes33Vector(Container): value: Bytes33Vector
class InFlagVector3(Container): value: FlagVector3
class InU16Vector17(Container): value: U16Vector17
class InU64Vector3(Container): value: U64Vector3
class InU64Vector4(Container): value: U64Vector4
class InU64Vector6(Container): value: U64Vector6
class InU64Vector10(Container): value: U64Vector10
class InU256Vector3(Container): value: U256Vector3
class InByteList0(Container): value: ByteList0
class InByteList1(Container): value: ByteList1
class InByteList4(Container): value: ByteList4
class InByteList33(Container): value: ByteList33
class InByteList64(Container): value: ByteList64
class InByteListHuge(Container): value: ByteListHuge
class InFlagList2(Container): value: FlagList2
class InU8List1(Container): value: U8List1
class InU16List1(Container): value: U16List1
class InU32List9(Container): value: U32List9
class InU64List0(Container): value: U64List0
class InU64List5(Container): value: U64List5
class InU64ListHuge(Container): value: U64ListHuge
class InU128List3(Container): value: U128List3
class InBitVector1(Container): value: BitVector1
class InBitVector4(Container): value: BitVector4
class InBitVector7(Container): value: BitVector7
class InBitVector8(Container): value: BitVector8
class InBitVector9(Container): value: BitVector9
class InBitVector255(Container): value: BitVector255
class InBitVector256(Container): value: BitVector256
class InBitVector257(Container): value: BitVector257
class InBitList0(Container): value: BitList0
class InBitList1(Container): value: BitList1
class InBitList7(Container): value: BitList7
class InBitList8(Container): value: BitList8
class InBitList9(Container): value: BitList9
class InBitList255(Container): value: BitList255
class InBitList256(Container): value: BitList256
class InBitList257(Container): value: BitList257
class InRootVector1(Container): value: RootVector1
class InRootVector5(Container): value: RootVector5
class InRootList3(Container): value: RootList3
class InShortRootVector3(Container): value: ShortRootVector3
class InShortRootList3(Container): value: ShortRootList3
class InPairVector3(Container): value: PairVector3
class InPairList0(Container): value: PairList0
class InPairList2(Container): value: PairList2
class InListVector1(Container): value: ListVector1
class InListVector3(Container): value: ListVector3
class InListList0(Container): value: ListList0
class InListList1(Container): value: ListList1
class InListList2(Container): value: ListList2
class InListListHuge(Container): value: ListListHuge
class InListListList(Container): value: ListListList
class InBitListList(Container): value: BitListList
class InBitVectorList(Container): value: BitVectorList
class InTwoListsList(Container): value: TwoListsList
class InMaybeU8(Container): value: MaybeU8
class InMaybeList(Container): value: MaybeList
class InNoneOrTwo(Container): value: NoneOrTwo
class InOneOption(Container): value: OneOption
class InMixed(Container): value: Mixed
class InMaybeU8List(Container): value: MaybeU8List
class InFigure(Container): value: Figure
class InProgressiveBytes(Container): value: ProgressiveBytes
class InProgressiveU64s(Container): value: ProgressiveU64s
class InProgressiveFlags(Container): value: ProgressiveFlags
class InProgressivePairs(Container): value: ProgressivePairs
class InProgressiveLists(Container): value: ProgressiveLists
class InProgressiveBits(Container): value: ProgressiveBits
class InSquare(Container): value: Square
class InTwoLists(Container): value: TwoLists
