//! Rust libraries as codecs: the compiled-in ones, and the user's own types.

mod extended;
mod isolation;
pub(crate) mod manifest;
mod missing_types;
mod own_type;
pub(crate) mod reproducer;
mod session;

use std::collections::HashMap;
use std::sync::Arc;

pub(crate) use extended::Extended;
pub use isolation::{in_own_process, serve_if_asked, this_program};
pub use missing_types::Extend;
pub(crate) use missing_types::{types_of, types_to_build};
pub use own_type::OwnType;
use sszdiff_rust_adapters::subsets::Subset;
use sszdiff_rust_adapters::{Declarations, Library, Subject};
use sszdiff_schema::{NamedType, Structure, Type};

use crate::CodecInfo;

type MakeSubject = Arc<dyn Fn() -> Box<dyn Subject> + Send + Sync>;

/// A Rust library that runs in this process.
#[derive(Clone)]
pub struct RustCodec {
    info: CodecInfo,
    library: Option<Library>,
    compiled_types: Subset,
    /// Several may have one structure, and their names then tell them apart.
    own_types: HashMap<Structure, Vec<(String, MakeSubject)>>,
}

impl RustCodec {
    /// A codec with no types yet.
    pub fn new(name: &str, version: &str) -> Self {
        Self {
            info: CodecInfo::new(name, version),
            library: None,
            compiled_types: |_, _| None,
            own_types: HashMap::new(),
        }
    }

    /// Adds a Rust type of yours as the library's form of `ty`. It also stands for other types of
    /// that structure, unless they are containers that are added under their own names.
    pub fn with<T: 'static>(self, ty: &Type, own: OwnType<T>) -> Self {
        self.with_named(&ty.clone().into(), own)
    }

    /// As [`with`](Self::with), for any type under its own name.
    #[doc(hidden)]
    pub fn with_named<T: 'static>(mut self, named: &NamedType, own: OwnType<T>) -> Self {
        let make: MakeSubject = Arc::new(move || Box::new(own.holder()));
        self.info.has_users_types = true;
        self.info.has_generated_types = false;
        self.own_types.entry(named.ty.structure()).or_default().push((named.name.clone(), make));
        self
    }

    pub(crate) fn compiled_in(library: Library, compiled_types: Subset) -> Self {
        let mut codec = Self::new(library.name(), library.version());
        codec.info.has_generated_types = true;
        Self { library: Some(library), compiled_types, ..codec }
    }

    /// The library, and the dependencies of a program that uses it alone.
    fn reproducible(&self) -> Option<(Library, String)> {
        self.library.map(|library| {
            (library, manifest::dependencies(library, library.version(), &HashMap::new()))
        })
    }

    fn subject(&self, structure: Structure, name: &str) -> Option<Box<dyn Subject>> {
        let Some(alike) = self.own_types.get(&structure) else {
            return (self.compiled_types)(self.library?, structure);
        };
        let (_, make) = alike.iter().rfind(|(own, _)| own == name).or(alike.last())?;
        Some(make())
    }
}

/// Why a build of `library` has no struct for `ty`.
pub(crate) fn reason_for_lacking(library: Library, ty: &Type) -> String {
    let mut declarations = Declarations::new(library);
    match ty.with_parts().into_iter().find(|part| declarations.declare(part).is_none()) {
        Some(part) => format!("it holds a {} that the library cannot express", part.constructor()),
        None => "it is not compiled in; --build-missing builds it".into(),
    }
}
