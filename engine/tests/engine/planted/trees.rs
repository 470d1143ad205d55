use std::collections::BTreeMap;

use serde_json::Value;
use sszdiff_codecs::{Operation, Status};
use sszdiff_schema::Type;

use super::Fault::*;
use super::Library;
use super::coding::{Failure, Node, REJECTED, part_type};
use super::hashing::{Hash, hash};

fn bytes(hex: &Value) -> Vec<u8> {
    hex::decode(hex.as_str().unwrap_or_default()).unwrap()
}

fn list(value: &Value) -> impl Iterator<Item = &Value> {
    value.as_array().into_iter().flatten()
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
            let path: Vec<_> =
                list(&step["path"]).map(|index| index.as_u64().unwrap() as usize).collect();
            match step["op"].as_str().unwrap() {
                "root" => result.extend(self.root(ty, &value)),
                "clone" => set_aside.push(value.clone()),
                op => {
                    self.change(ty, &mut value, &path, op, &bytes(&step["plain"]))?;
                    // The newest clone still shares its deeper nodes with the edited value.
                    if let Some(clone) = set_aside
                        .last_mut()
                        .filter(|_| path.len() > 1 && self.has(EditLeaksIntoClone))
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

    fn change(
        self,
        ty: &Type,
        node: &mut Node,
        path: &[usize],
        op: &str,
        plain: &[u8],
    ) -> Result<(), Failure> {
        match (node, path, op) {
            (node, [], "set") => *node = self.build(ty, &mut &plain[..])?,
            (Node::Parts(parts), [index, rest @ ..], _) => {
                self.inner().change(part_type(ty, *index), &mut parts[*index], rest, op, plain)?
            }
            (Node::Parts(parts), [], "append") => {
                parts.push(self.inner().build(part_type(ty, 0), &mut &plain[..])?)
            }
            (Node::Parts(parts), [], _) => _ = parts.pop(),
            (Node::Bytes(bytes), [index], _) => {
                bytes[index * plain.len()..][..plain.len()].copy_from_slice(plain)
            }
            (Node::Bytes(bytes), [], "append") => bytes.extend(plain),
            (Node::Bytes(bytes), [], _) => {
                bytes.truncate(bytes.len() - part_type(ty, 0).min_size())
            }
            _ => panic!("the protocol has no such edit"),
        }
        Ok(())
    }
}

fn root(nodes: &BTreeMap<u128, Hash>, index: u128) -> Hash {
    nodes
        .get(&index)
        .copied()
        .unwrap_or_else(|| hash(&root(nodes, 2 * index), &root(nodes, 2 * index + 1)))
}
