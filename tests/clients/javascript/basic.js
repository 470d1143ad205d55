import { ByteVectorType, UintBigintType } from "@chainsafe/ssz";

export const Uint64 = new UintBigintType(8);
export const Address = new ByteVectorType(20);
export const Bytes32 = new ByteVectorType(32);
export const Pubkey = new ByteVectorType(48);
export const Signature = new ByteVectorType(96);
