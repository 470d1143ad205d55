use std::collections::BTreeMap;

use serde_json::Value;
use sszdiff_codecs::{Operation, Status};
use sszdiff_schema::Type;

use super::Fault::*;
use super::Library;
use super::coding::{Failure, Node, REJECTED, part_type};
use super::hashing::{Hash, hash};
use super::paths::per_chunk;
use super::reading::counted;

pub fn bytes(hex: &Value) -> Vec<u8> {
    hex::decode(hex.as_str().unwrap_or_default()).unwrap()
}

pub fn list(value: &Value) -> impl Iterator<Item = &Value> {
    value.as_array().into_iter().flatten()
}

pub fn positions(path: &Value) -> Vec<usize> {
    list(path).map(|position| position.as_u64().unwrap() as usize).collect()
}

impl Library<'_> {
    pub fn verify(self, request: &Value) -> Result<Vec<u8>, Failure> {
        let node = |hex| Hash::try_from(bytes(hex)).unwrap();
        let indices: Option<Vec<u128>> =
            list(&request["indices"]).map(|index| index.as_str()?.parse().ok()).collect();
        let indices = indices.ok_or((Status::Unsupported, ""))?;
        if self.has(SiblingsOfOneDepthOnly)
            && indices.iter().any(|index| index.ilog2() != indices[0].ilog2())
        {
            return Err(REJECTED);
        }
        let is_above = |upper: u128, lower: u128| (0..128).any(|up| lower >> up == upper);
        let are_related = (0..indices.len())
            .any(|a| (0..indices.len()).any(|b| a != b && is_above(indices[a], indices[b])));
        if are_related && !self.has(FalseLeafAmongRelated) {
            return Err(REJECTED);
        }
        let on_paths: Vec<u128> = indices
            .iter()
            .flat_map(|index| (0..index.ilog2()).map(move |up| index >> up))
            .collect();
        let mut helpers: Vec<u128> = on_paths
            .iter()
            .map(|index| index ^ 1)
            .filter(|index| !on_paths.contains(index))
            .collect();
        helpers.sort_by(|a, b| b.cmp(a));
        helpers.dedup();
        if helpers.len() != list(&request["proof"]).count() {
            return Err(REJECTED);
        }
        let given = list(&request["leaves"]).chain(list(&request["proof"])).map(node);
        let nodes: BTreeMap<u128, Hash> =
            indices.iter().chain(&helpers).copied().zip(given).collect();
        let holds = |nodes: &BTreeMap<u128, Hash>| root(nodes, 1) == node(&request["root"]);
        // Comparing leaves with a tolerance stands for any verifier that lets a wrong leaf pass.
        let tolerates = |bit: usize| {
            let mut nodes = nodes.clone();
            nodes.get_mut(&indices[0]).unwrap()[bit / 8] ^= 1 << (bit % 8);
            holds(&nodes)
        };
        let is_lax = self.operation == Operation::Verify && self.has(ForgedLeafAccepted);
        if holds(&nodes) || is_lax && (0..256).any(tolerates) {
            Ok(Vec::new())
        } else {
            Err(REJECTED)
        }
    }

    pub fn edit(self, ty: &Type, mut value: Node, request: &Value) -> Result<Vec<u8>, Failure> {
        let (mut result, mut set_aside) = (Vec::new(), Vec::new());
        for step in list(&request["steps"]) {
            let path = positions(&step["path"]);
            match step["op"].as_str().unwrap() {
                "root" => result.extend(self.root(ty, &value)),
                "clone" => set_aside.push(value.clone()),
                "equals" => result.push(self.equals(ty, &value, set_aside.last().unwrap()).into()),
                op => {
                    result.extend(self.take_at(ty, &mut value, &path, step)?);
                    // The newest clone still shares its deeper nodes with the edited value.
                    if let Some(clone) = set_aside
                        .last_mut()
                        .filter(|_| op == "set" && path.len() > 1 && self.has(EditLeaksIntoClone))
                    {
                        *clone = value.clone();
                    }
                }
            }
        }
        for value in set_aside.iter().chain([&value]) {
            result.extend(self.root(ty, value));
            result.extend(self.encode(ty, value));
        }
        Ok(result)
    }

    fn take_at(
        self,
        ty: &Type,
        node: &mut Node,
        path: &[usize],
        step: &Value,
    ) -> Result<Vec<u8>, Failure> {
        let [index, rest @ ..] = path else { return self.take(ty, node, step) };
        let mut parts = node.parts(ty);
        let given = self.inner().take_at(part_type(ty, *index), &mut parts[*index], rest, step)?;
        *node = Node::of_parts(ty, parts);
        Ok(given)
    }

    /// What a step on this very part adds to the result.
    fn take(self, ty: &Type, node: &mut Node, step: &Value) -> Result<Vec<u8>, Failure> {
        let number = |key: &str| step[key].as_u64().unwrap_or(0) as usize;
        let op = step["op"].as_str().unwrap();
        match (op, &mut *node) {
            ("set", _) => *node = self.build(ty, &mut &bytes(&step["plain"])[..])?,
            ("read", _) => return Ok(self.plain(ty, node)),
            ("read-bits", Node::Bits(bits)) => {
                return Ok(counted(bits.len(), bits.iter().map(|bit| u8::from(*bit)).collect()));
            }
            ("set-bit", Node::Bits(bits)) => bits[number("index")] = step["bit"] == true,
            ("append-bit", Node::Bits(bits)) => bits.push(step["bit"] == true),
            ("pop-bit", Node::Bits(bits)) => _ = bits.pop(),
            ("rebase" | "rebase-on", _) => {}
            ("set-past-end" | "read-past-end" | "set-bit-past-end", _) => return Ok(vec![0]),
            ("append-past-limit", _) => return Ok(vec![self.has(AppendOutgrowsLimit).into()]),
            ("read-all", _) => return Ok(self.elements(ty, &node.parts(ty))),
            ("read-range", _) => {
                return Ok(self.elements(ty, &node.parts(ty)[number("start")..number("end")]));
            }
            ("iterate", _) => {
                let in_chunk = if self.has(IteratorStartsAtChunk) { per_chunk(ty) } else { 1 };
                let start = number("start") / in_chunk * in_chunk;
                return Ok(self.elements(ty, &node.parts(ty)[start..]));
            }
            _ => {
                let mut elements = node.parts(ty);
                match op {
                    "append" => {
                        let plain = bytes(&step["plain"]);
                        elements.push(self.inner().build(part_type(ty, 0), &mut &plain[..])?);
                    }
                    "pop" => _ = elements.pop(),
                    "slice-to" if self.has(SliceKeepsRestOfChunk) => {
                        elements.truncate(number("end").next_multiple_of(per_chunk(ty)));
                    }
                    "slice-to" => elements.truncate(number("end")),
                    "slice-from" => _ = elements.drain(..number("start")),
                    _ => panic!("the protocol has no step {op}"),
                }
                *node = Node::of_parts(ty, elements);
            }
        }
        Ok(Vec::new())
    }
}

fn root(nodes: &BTreeMap<u128, Hash>, index: u128) -> Hash {
    nodes
        .get(&index)
        .copied()
        .unwrap_or_else(|| hash(&root(nodes, 2 * index), &root(nodes, 2 * index + 1)))
}
