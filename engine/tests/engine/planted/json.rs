use num_bigint::BigUint;
use serde_json::{Value, json};
use sszdiff_codecs::Status;
use sszdiff_reference::View;
use sszdiff_schema::{Kind, Type};

use super::Fault::*;
use super::Library;
use super::coding::{Failure, Node, REJECTED, check, fits, pack, part_type};
use super::reading::option_type;

fn is_hex(ty: &Type) -> bool {
    match ty.kind() {
        Kind::Vector { element, .. } | Kind::List { element, .. } => {
            matches!(element.kind(), Kind::Byte)
        }
        kind => matches!(kind, Kind::Byte | Kind::BitVector { .. } | Kind::BitList { .. }),
    }
}

impl Library<'_> {
    pub fn write_json(self, ty: &Type, node: &Node) -> Value {
        let of_part = |(index, part)| self.inner().write_json(part_type(ty, index), &part);
        let in_hex = |bytes: Vec<u8>| json!(format!("0x{}", hex::encode(bytes)));
        match (node, ty.kind()) {
            (Node::Bits(bits), Kind::BitVector { .. }) => in_hex(pack(bits)),
            _ if is_hex(ty) => in_hex(self.encode(ty, node)),
            (Node::Bytes(bytes), Kind::Boolean) => json!(bytes[0] == 1),
            (Node::Bytes(bytes), Kind::Uint { .. }) => {
                let digits = BigUint::from_bytes_le(bytes).to_string();
                match self.has(JsonNumberRounded) {
                    true => json!(digits.parse::<f64>().unwrap().to_string()),
                    false => json!(digits),
                }
            }
            (Node::Union(selector, data), _) => {
                let of_data = |data| self.inner().write_json(option_type(ty, *selector), data);
                json!({"selector": selector.to_string(), "data": data.as_deref().map(of_data)})
            }
            (_, Kind::Container(container)) => {
                let names = container.fields.iter().map(|field| field.name.clone());
                names.zip(node.parts(ty).into_iter().enumerate().map(of_part)).collect()
            }
            _ => node.parts(ty).into_iter().enumerate().map(of_part).collect(),
        }
    }

    pub fn read_json(self, ty: &Type, json: &Value) -> Result<Node, Failure> {
        let members: Vec<&Value> = match ty.kind() {
            _ if is_hex(ty) => {
                let digits = json.as_str().and_then(|text| text.strip_prefix("0x"));
                let bytes = hex::decode(digits.ok_or(REJECTED)?).or(Err(REJECTED))?;
                // The checks are JSON's own, so a fault of the decoder does not show here.
                check(View::new(ty, &bytes).is_ok())?;
                return self.decode(ty, &bytes);
            }
            Kind::Boolean if json == true && self.has(JsonRefusesTrue) => {
                return Err((Status::Rejected, "expected false"));
            }
            Kind::Uint { .. } if json == "0" && self.has(JsonRefusesZero) => {
                return Err((Status::Rejected, "a number is missing"));
            }
            Kind::Boolean => return Ok(Node::Bytes(vec![json.as_bool().ok_or(REJECTED)?.into()])),
            Kind::Uint { .. } => return self.read_number(ty, json.as_str().ok_or(REJECTED)?),
            Kind::Union(union) => {
                let selector = json["selector"].as_str().and_then(|digits| digits.parse().ok());
                let selector = selector.ok_or(REJECTED)?;
                let option = union.option(selector).ok_or(REJECTED)?;
                let data = option.map(|ty| self.inner().read_json(ty, &json["data"]));
                return Ok(Node::Union(selector, data.transpose()?.map(Box::new)));
            }
            Kind::Container(container) => {
                container.fields.iter().map(|it| &json[&it.name]).collect()
            }
            _ => json.as_array().ok_or(REJECTED)?.iter().collect(),
        };
        match ty.kind() {
            Kind::Vector { length, .. } => {
                check(members.len() == *length || self.has(JsonVectorLengthUnchecked))?
            }
            Kind::List { limit, .. } => check(fits(members.len(), limit))?,
            _ => {}
        }
        let of_member = |(index, json)| self.inner().read_json(part_type(ty, index), json);
        let parts = members.into_iter().enumerate().map(of_member);
        Ok(Node::of_parts(ty, parts.collect::<Result<_, _>>()?))
    }

    fn read_number(self, ty: &Type, mut digits: &str) -> Result<Node, Failure> {
        if self.has(JsonNumberTailIgnored) {
            digits = digits.trim_end_matches(char::is_alphabetic);
        }
        let mut bytes = digits.parse::<BigUint>().or(Err(REJECTED))?.to_bytes_le();
        check(bytes.len() <= ty.min_size())?;
        bytes.resize(ty.min_size(), 0);
        Ok(Node::Bytes(bytes))
    }
}
