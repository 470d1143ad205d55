// Merkle proofs, through @chainsafe/persistent-merkle-tree.

import { NO_BYTES, fromHex, fromJson } from "./bytes.mjs";
import { Unsupported } from "./contract.mjs";
import { hasViewClass } from "./parts.mjs";
import { placeAt } from "./places.mjs";
import { block, programOperation } from "./program.mjs";
import { gathered, writePlain } from "./reading.mjs";
import { literal } from "./reproducer.mjs";

/** @import { MultiProof, Node, SingleProof } from "@chainsafe/persistent-merkle-tree" */
/** @import { Merkle, Operation, Operations, Subject } from "./contract.mjs" */
/** @import { Place } from "./places.mjs" */
/** @import { ViewType } from "./views.mjs" */
/** @typedef {{root: string, indices: string[], leaves: string[], proof: string[]}} Claim */

/**
 * @param {Merkle} merkle
 * @param {ViewType<unknown>} type
 * @returns {Operations}
 */
export function proofOperations(merkle, type) {
  const { single, multi } = merkle.ProofType;

  /** @type {(prove: (node: Node, indices: bigint[]) => Uint8Array[], show: (indices: bigint[]) => string[]) => Operation} */
  const prover = (prove, show) => ({
    prepare({ bytes, extra }) {
      const indices = indicesOf(extra);
      return () => Buffer.concat(prove(type.commitViewDU(type.deserializeToViewDU(bytes)), indices));
    },
    show: ({ bytes, extra }) => [`const node = type.commitViewDU(type.deserializeToViewDU(${literal(bytes)}));`, ...show(indicesOf(extra))],
  });

  return {
    prove: prover(
      (node, [gindex]) => {
        const proof = /** @type {SingleProof} */ (merkle.createProof(node, { type: single, gindex }));
        return [proof.leaf, ...proof.witnesses];
      },
      ([gindex]) => [
        `const proof = createProof(node, { type: "single", gindex: ${literal(gindex)} });`,
        "return Buffer.concat([proof.leaf, ...proof.witnesses]);",
      ],
    ),
    "prove-multi": prover(
      (node, gindices) => {
        const proof = /** @type {MultiProof} */ (merkle.createProof(node, { type: multi, gindices }));
        return [...gindices.map((gindex) => proof.leaves[proof.gindices.indexOf(gindex)]), ...proof.witnesses];
      },
      (gindices) => [
        `const gindices = ${literal(gindices)};`,
        'const proof = createProof(node, { type: "multi", gindices });',
        "const leaves = gindices.map((gindex) => proof.leaves[proof.gindices.indexOf(gindex)]);",
        "return Buffer.concat([...leaves, ...proof.witnesses]);",
      ],
    ),
    verify: verifier(merkle, ({ indices, leaves, proof }) => {
      if (indices.length !== 1 || leaves.length !== 1) throw new Unsupported("a single proof has one index and one leaf");
      return { type: single, gindex: BigInt(indices[0]), leaf: fromHex(leaves[0]), witnesses: proof.map(fromHex) };
    }),
    "verify-multi": verifier(merkle, (claim) => ({ type: multi, ...byDescendingIndex(claim), witnesses: claim.proof.map(fromHex) })),
  };
}

/**
 * @param {Subject & {merkle: Merkle}} subject
 * @returns {Operations} None in a release from before compact multiproofs.
 */
export function compactProofOperations(subject) {
  if (!("computeDescriptor" in subject.merkle)) return {};
  return {
    "prove-compact": programOperation(subject, ({ bytes, extra }, constant) => [
      `const node = type.commitViewDU(type.deserializeToViewDU(${constant(bytes)}));`,
      `const proof = createProof(node, { type: "compactMulti", descriptor: computeDescriptor(${constant(indicesOf(extra))}) });`,
      "return Buffer.concat([createNodeFromProof(proof).root, ...proof.leaves, proof.descriptor]);",
    ]),
  };
}

/**
 * @param {Subject} subject
 * @returns {Operation}
 */
export function partialTreeOperation(subject) {
  return programOperation(subject, ({ bytes, extra }, constant) => {
    const places = /** @type {{paths: number[][]}} */ (fromJson(extra)).paths.map((path) => placeAt(subject, path, "View"));
    return gathered([
      `const whole = type.deserializeToView(${constant(bytes)});`,
      `const proof = whole.createProof(${constant(places.flatMap((place) => pathsFor(place, bytes)))});`,
      "const value = type.createFromProof(proof, whole.hashTreeRoot());",
      "pieces.push(value.hashTreeRoot());",
      ...places.flatMap((place) => block("", [`const part = ${place.source}${hasViewClass(place) ? ".toValue()" : ""};`, ...writePlain(place, "part")])),
    ]);
  });
}

/**
 * No request leads into a union, so for half of all values a compatible one is asked for by its two members.
 * @param {Place} place
 * @param {Uint8Array} bytes
 * @returns {(string | number)[][]}
 */
function pathsFor({ shape, properties }, bytes) {
  const isByMembers = shape.kind === "union" && shape.compatible && bytes[bytes.length - 1] % 2 === 1;
  return isByMembers ? ["selector", "data"].map((member) => [...properties, member]) : [properties];
}

/**
 * The library verifies by rebuilding a tree, whose root its user compares with the trusted one.
 * @param {Merkle} merkle
 * @param {(claim: Claim) => SingleProof | MultiProof} proofOf
 * @returns {Operation}
 */
function verifier(merkle, proofOf) {
  return {
    prepare({ extra }) {
      const claim = /** @type {Claim} */ (fromJson(extra));
      const [proof, root] = [proofOf(claim), fromHex(claim.root)];
      return () => {
        if (Buffer.compare(merkle.createNodeFromProof(proof).root, root) !== 0) throw new Error("the proof leads to another root");
        return NO_BYTES;
      };
    },
    show({ extra }) {
      const claim = /** @type {Claim} */ (fromJson(extra));
      return [
        `const proof = ${literal(proofOf(claim))};`,
        `const root = ${literal(fromHex(claim.root))};`,
        'if (Buffer.compare(createNodeFromProof(proof).root, root) !== 0) throw new Error("the proof leads to another root");',
        "return new Uint8Array();",
      ];
    },
  };
}

/**
 * The order of the library's own multiproofs. Leaves that do not pair up with the indices are left for it to refuse.
 * @param {Claim} claim
 * @returns {{gindices: bigint[], leaves: Uint8Array[]}}
 */
function byDescendingIndex(claim) {
  const [gindices, leaves] = [claim.indices.map(BigInt), claim.leaves.map(fromHex)];
  if (gindices.length !== leaves.length) return { gindices, leaves };
  const order = [...gindices.keys()].sort((left, right) => Number(gindices[right] - gindices[left]));
  return { gindices: order.map((position) => gindices[position]), leaves: order.map((position) => leaves[position]) };
}

/**
 * @param {Uint8Array} extra
 * @returns {bigint[]}
 */
function indicesOf(extra) {
  return /** @type {{indices: string[]}} */ (fromJson(extra)).indices.map(BigInt);
}
