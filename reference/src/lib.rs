//! The SSZ specification as code. It shares no SSZ code with any library under test.
//!
//! Most work happens on a [`View`], which is bytes known to be valid and costs no copy.
//!
//! ```
//! use sszdiff_reference::View;
//! use sszdiff_schema::{Catalogue, Preset, Rule};
//!
//! let ty = Catalogue::new(Preset::mainnet()).resolve("List[ByteList[4], 2]").unwrap().ty;
//! assert_eq!(View::new(&ty, &[4, 0, 0, 0, 0xff]).unwrap().to_json().to_string(), r#"["0xff"]"#);
//! assert_eq!(View::new(&ty, &[0, 0, 0, 0]).unwrap_err().rule, Rule::OffsetZero);
//! ```

mod annotate;
mod edit;
mod explain;
mod hash;
mod json;
mod memory;
mod path;
mod proof;
mod root;
mod tree;
mod validate;
mod value;
mod variants;
mod view;

pub use annotate::{Span, annotate};
pub use edit::{Change, join};
pub use hash::{Chunk, HashFunction};
pub use json::JsonError;
pub use path::{GeneralizedIndex, ProofError, generalized_index};
pub use proof::{Compressed, Proof, helper_indices};
pub use root::Merkleizer;
pub use validate::Violation;
pub use value::{StreamError, Value, write_plain};
pub use variants::{Base, Variant};
pub use view::View;
