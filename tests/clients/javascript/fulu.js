// Each fork has its own Checkpoint, so that a test can break one alone.

import { ContainerType } from "@chainsafe/ssz";

import { Bytes32, Uint64 } from "./basic.js";

export const Checkpoint = new ContainerType({ epoch: Uint64, root: Bytes32 });
