# The types of the official ssz_generic vectors. An alias is named as its cases are.

boolean_value = Boolean
uint_8 = Uint8
uint_16 = Uint16
uint_32 = Uint32
uint_64 = Uint64
uint_128 = Uint128
uint_256 = Uint256

bitvec_1 = BitVector[1]
bitvec_2 = BitVector[2]
bitvec_3 = BitVector[3]
bitvec_4 = BitVector[4]
bitvec_5 = BitVector[5]
bitvec_8 = BitVector[8]
bitvec_16 = BitVector[16]
bitvec_31 = BitVector[31]
bitvec_512 = BitVector[512]
bitvec_513 = BitVector[513]

bitlist_1 = BitList[1]
bitlist_2 = BitList[2]
bitlist_3 = BitList[3]
bitlist_4 = BitList[4]
bitlist_5 = BitList[5]
bitlist_8 = BitList[8]
bitlist_16 = BitList[16]
bitlist_31 = BitList[31]
bitlist_32 = BitList[32]
bitlist_512 = BitList[512]
bitlist_513 = BitList[513]
progbitlist = ProgressiveBitList

vec_bool_1 = Vector[Boolean, 1]
vec_bool_2 = Vector[Boolean, 2]
vec_bool_3 = Vector[Boolean, 3]
vec_bool_4 = Vector[Boolean, 4]
vec_bool_5 = Vector[Boolean, 5]
vec_bool_8 = Vector[Boolean, 8]
vec_bool_16 = Vector[Boolean, 16]
vec_bool_31 = Vector[Boolean, 31]
vec_bool_512 = Vector[Boolean, 512]
vec_bool_513 = Vector[Boolean, 513]
proglist_bool = ProgressiveList[Boolean]

vec_uint8_1 = Vector[Uint8, 1]
vec_uint8_2 = Vector[Uint8, 2]
vec_uint8_3 = Vector[Uint8, 3]
vec_uint8_4 = Vector[Uint8, 4]
vec_uint8_5 = Vector[Uint8, 5]
vec_uint8_8 = Vector[Uint8, 8]
vec_uint8_16 = Vector[Uint8, 16]
vec_uint8_31 = Vector[Uint8, 31]
vec_uint8_512 = Vector[Uint8, 512]
vec_uint8_513 = Vector[Uint8, 513]
proglist_uint8 = ProgressiveList[Uint8]

vec_uint16_1 = Vector[Uint16, 1]
vec_uint16_2 = Vector[Uint16, 2]
vec_uint16_3 = Vector[Uint16, 3]
vec_uint16_4 = Vector[Uint16, 4]
vec_uint16_5 = Vector[Uint16, 5]
vec_uint16_8 = Vector[Uint16, 8]
vec_uint16_16 = Vector[Uint16, 16]
vec_uint16_31 = Vector[Uint16, 31]
vec_uint16_512 = Vector[Uint16, 512]
vec_uint16_513 = Vector[Uint16, 513]
proglist_uint16 = ProgressiveList[Uint16]

vec_uint32_1 = Vector[Uint32, 1]
vec_uint32_2 = Vector[Uint32, 2]
vec_uint32_3 = Vector[Uint32, 3]
vec_uint32_4 = Vector[Uint32, 4]
vec_uint32_5 = Vector[Uint32, 5]
vec_uint32_8 = Vector[Uint32, 8]
vec_uint32_16 = Vector[Uint32, 16]
vec_uint32_31 = Vector[Uint32, 31]
vec_uint32_512 = Vector[Uint32, 512]
vec_uint32_513 = Vector[Uint32, 513]
proglist_uint32 = ProgressiveList[Uint32]

vec_uint64_1 = Vector[Uint64, 1]
vec_uint64_2 = Vector[Uint64, 2]
vec_uint64_3 = Vector[Uint64, 3]
vec_uint64_4 = Vector[Uint64, 4]
vec_uint64_5 = Vector[Uint64, 5]
vec_uint64_8 = Vector[Uint64, 8]
vec_uint64_16 = Vector[Uint64, 16]
vec_uint64_31 = Vector[Uint64, 31]
vec_uint64_512 = Vector[Uint64, 512]
vec_uint64_513 = Vector[Uint64, 513]
proglist_uint64 = ProgressiveList[Uint64]

vec_uint128_1 = Vector[Uint128, 1]
vec_uint128_2 = Vector[Uint128, 2]
vec_uint128_3 = Vector[Uint128, 3]
vec_uint128_4 = Vector[Uint128, 4]
vec_uint128_5 = Vector[Uint128, 5]
vec_uint128_8 = Vector[Uint128, 8]
vec_uint128_16 = Vector[Uint128, 16]
vec_uint128_31 = Vector[Uint128, 31]
vec_uint128_512 = Vector[Uint128, 512]
vec_uint128_513 = Vector[Uint128, 513]
proglist_uint128 = ProgressiveList[Uint128]

vec_uint256_1 = Vector[Uint256, 1]
vec_uint256_2 = Vector[Uint256, 2]
vec_uint256_3 = Vector[Uint256, 3]
vec_uint256_4 = Vector[Uint256, 4]
vec_uint256_5 = Vector[Uint256, 5]
vec_uint256_8 = Vector[Uint256, 8]
vec_uint256_16 = Vector[Uint256, 16]
vec_uint256_31 = Vector[Uint256, 31]
vec_uint256_512 = Vector[Uint256, 512]
vec_uint256_513 = Vector[Uint256, 513]
proglist_uint256 = ProgressiveList[Uint256]


class SingleFieldTestStruct(Container):
    A: Byte


class SmallTestStruct(Container):
    A: Uint16
    B: Uint16


class FixedTestStruct(Container):
    A: Uint8
    B: Uint64
    C: Uint32


class VarTestStruct(Container):
    A: Uint16
    B: List[Uint16, 1024]
    C: Uint8


class ComplexTestStruct(Container):
    A: Uint16
    B: List[Uint16, 128]
    C: Uint8
    D: ByteList[256]
    E: VarTestStruct
    F: Vector[FixedTestStruct, 4]
    G: Vector[VarTestStruct, 2]


class ProgressiveTestStruct(Container):
    A: ProgressiveByteList
    B: ProgressiveList[Uint64]
    C: ProgressiveList[SmallTestStruct]
    D: ProgressiveList[ProgressiveList[VarTestStruct]]


class BitsStruct(Container):
    A: BitList[5]
    B: BitVector[2]
    C: BitVector[1]
    D: BitList[6]
    E: BitVector[8]


class ProgressiveBitsStruct(Container):
    A: BitVector[256]
    B: BitList[256]
    C: ProgressiveBitList
    D: BitVector[257]
    E: BitList[257]
    F: ProgressiveBitList
    G: BitVector[1280]
    H: BitList[1280]
    I: ProgressiveBitList
    J: BitVector[1281]
    K: BitList[1281]
    L: ProgressiveBitList


class ProgressiveSingleFieldContainerTestStruct(ProgressiveContainer):
    ACTIVE_FIELDS = active_fields(width=1)
    A: Byte


class ProgressiveSingleListContainerTestStruct(ProgressiveContainer):
    ACTIVE_FIELDS = active_fields(width=5, gaps=(0, 1, 2, 3))
    C: ProgressiveBitList


class ProgressiveVarTestStruct(ProgressiveContainer):
    ACTIVE_FIELDS = active_fields(width=5, gaps=(1, 3))
    A: Byte
    B: List[Uint16, 123]
    C: ProgressiveBitList


class ProgressiveComplexTestStruct(ProgressiveContainer):
    ACTIVE_FIELDS = active_fields(width=22, gaps=(1, 3, 5, 6, 7, 9, 10, 11, 14, 15, 16, 17, 18, 19))
    A: Byte
    B: List[Uint16, 123]
    C: ProgressiveBitList
    D: ProgressiveList[Uint64]
    E: ProgressiveList[SmallTestStruct]
    F: ProgressiveList[ProgressiveList[VarTestStruct]]
    G: List[ProgressiveSingleFieldContainerTestStruct, 10]
    H: ProgressiveList[ProgressiveVarTestStruct]


class CompatibleUnionA(CompatibleUnion):
    OPTIONS = {
        1: ProgressiveSingleFieldContainerTestStruct,
    }


class CompatibleUnionBC(CompatibleUnion):
    OPTIONS = {
        2: ProgressiveSingleListContainerTestStruct,
        3: ProgressiveVarTestStruct,
    }


class CompatibleUnionABCA(CompatibleUnion):
    OPTIONS = {
        1: ProgressiveSingleFieldContainerTestStruct,
        2: ProgressiveSingleListContainerTestStruct,
        3: ProgressiveVarTestStruct,
        4: ProgressiveSingleFieldContainerTestStruct,
    }
