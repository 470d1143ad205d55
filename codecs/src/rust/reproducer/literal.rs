//! A value in plain form, written as calls of a library's constructors.

use sszdiff_rust_adapters::{CallSpellings, Declarations};
use sszdiff_schema::{Kind, Type};

pub(super) fn literal(declarations: &mut Declarations, ty: &Type, plain: &[u8]) -> Option<String> {
    Literal { spellings: &declarations.library().description().reproducer, declarations, plain }
        .of(ty)
}

struct Literal<'a> {
    spellings: &'static CallSpellings,
    declarations: &'a mut Declarations,
    plain: &'a [u8],
}

impl Literal<'_> {
    fn count(&mut self) -> Option<usize> {
        Some(u64::from_le_bytes(self.plain.split_off(..8)?.try_into().ok()?) as usize)
    }

    fn of(&mut self, ty: &Type) -> Option<String> {
        let name = self.declarations.declare(ty)?;
        Some(match ty.kind() {
            Kind::Boolean => (self.plain.split_off_first()? == &1).to_string(),
            Kind::Byte | Kind::Uint { .. } => {
                let bytes = self.plain.split_off(..ty.min_size())?;
                match bytes.len() {
                    ..=8 => bytes
                        .iter()
                        .rev()
                        .fold(0, |number, byte| number << 8 | u64::from(*byte))
                        .to_string(),
                    32 => format!("{name}::{}", (self.spellings.uint256_from)(bytes)),
                    _ => format!("{name}::from_le_bytes({bytes:?})"),
                }
            }
            Kind::Vector { element, length } => self.sequence(ty, &name, element, *length)?,
            Kind::List { element, .. } => {
                self.count().and_then(|count| self.sequence(ty, &name, element, count))?
            }
            Kind::BitVector { length } => self.bits(ty, &name, *length)?,
            Kind::BitList { .. } => self.count().and_then(|count| self.bits(ty, &name, count))?,
            Kind::Container(container) => {
                let fields = container
                    .fields
                    .iter()
                    .enumerate()
                    .map(|(index, field)| Some(format!("f{index}: {}", self.of(&field.ty)?)));
                format!("{name} {{ {} }}", fields.collect::<Option<Vec<_>>>()?.join(", "))
            }
            Kind::Union(union) => {
                let selector = *self.plain.split_off_first()?;
                let is_option = self.declarations.is_option(ty);
                match union.option(selector)? {
                    None => format!("{name}::None"),
                    Some(option) if is_option => format!("Some({})", self.of(option)?),
                    Some(option) => format!("{name}::V{selector}({})", self.of(option)?),
                }
            }
        })
    }

    fn sequence(&mut self, ty: &Type, name: &str, element: &Type, count: usize) -> Option<String> {
        let items = (0..count).map(|_| self.of(element)).collect::<Option<Vec<_>>>()?.join(", ");
        if self.declarations.is_array(ty) {
            return Some(format!("{name}::from([{items}])"));
        }
        Some(format!("{name}::{}", (self.spellings.sequence_from)(&items)))
    }

    fn bits(&mut self, ty: &Type, name: &str, count: usize) -> Option<String> {
        let packed = self.plain.split_off(..count.div_ceil(8))?;
        let ones: Vec<usize> =
            (0..count).filter(|bit| packed[bit / 8] >> (bit % 8) & 1 == 1).collect();
        let empty = match ty.kind() {
            Kind::BitVector { .. } => (self.spellings.empty_bitvector)(count),
            Kind::BitList { limit: None } => self.spellings.empty_progressive_bitlist?(count),
            _ => (self.spellings.empty_bitlist)(count),
        };
        let sets: String = ones.iter().map(|bit| format!("bits.set({bit}, true); ")).collect();
        Some(format!("{{ let mut bits = {name}::{empty}; {sets}bits }}"))
    }
}
