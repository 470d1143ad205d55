//! The Rust libraries. Each has one file, with its `DESCRIPTION` and its calls.
//!
//! The build script reads the descriptions before the libraries are linked, so the calls stand
//! behind `cfg(has_libraries)`.

pub(crate) mod ethereum_ssz;
pub(crate) mod libssz;
pub(crate) mod milhouse;
pub(crate) mod ssz_rs;

use crate::description::Description;

/// From the list of libraries: their enum, and the modules that the build script generates.
macro_rules! libraries {
    ($($variant:ident in $module:ident,)*) => {
        /// A Rust SSZ library that has an adapter.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Library {
            $(#[doc = concat!("`", stringify!($module), "`")] $variant,)*
        }

        impl Library {
            /// In the order in which a campaign lists them.
            pub const ALL: [Self; [$(Self::$variant),*].len()] = [$(Self::$variant),*];

            #[doc(hidden)]
            pub fn description(self) -> &'static Description {
                match self {
                    $(Self::$variant => &$module::DESCRIPTION,)*
                }
            }
        }

        #[cfg(has_libraries)]
        pub(crate) mod generated {
            $(
                #[allow(warnings, clippy::all, reason = "generated code")]
                pub mod $module {
                    include!(concat!(env!("OUT_DIR"), "/generated_", stringify!($module), ".rs"));
                }
            )*
        }

        /// The generated function `$name` of a library.
        #[cfg(has_libraries)]
        macro_rules! generated_function {
            ($library:expr, $name:ident) => {
                match $library {
                    $($crate::Library::$variant => $crate::libraries::generated::$module::$name,)*
                }
            };
        }

        #[cfg(not(has_libraries))]
        #[allow(unused_macros, reason = "the build script compiles this file too")]
        macro_rules! generated_function {
            ($library:expr, $name:ident) => {{
                let _ = $library;
                |_: u128| None
            }};
        }
    };
}

libraries! {
    EthereumSsz in ethereum_ssz,
    LibSsz in libssz,
    SszRs in ssz_rs,
    Milhouse in milhouse,
}
