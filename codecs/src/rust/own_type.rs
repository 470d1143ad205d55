use sszdiff_rust_adapters::{Offers, Outcome, Subject};

/// How your library decodes, encodes and hashes one of your types.
pub struct OwnType<T> {
    decode: fn(&[u8]) -> Option<T>,
    encode: fn(&T) -> Vec<u8>,
    root: Option<fn(&T) -> [u8; 32]>,
}

impl<T> OwnType<T> {
    /// `decode` gives `None` for bytes that the library rejects.
    pub fn new(decode: fn(&[u8]) -> Option<T>, encode: fn(&T) -> Vec<u8>) -> Self {
        Self { decode, encode, root: None }
    }

    /// Has the type's hash tree root checked too.
    pub fn with_root(self, root: fn(&T) -> [u8; 32]) -> Self {
        Self { root: Some(root), ..self }
    }

    pub(super) fn holder(&self) -> Holder<T> {
        Holder { calls: Self { ..*self }, value: None }
    }
}

pub(super) struct Holder<T> {
    calls: OwnType<T>,
    value: Option<T>,
}

impl<T: 'static> Subject for Holder<T> {
    fn offers(&self) -> Offers {
        Offers { root: self.calls.root.is_some(), ..Offers::default() }
    }

    fn decode(&mut self, bytes: &[u8], _explain: bool) -> Outcome<()> {
        self.value = (self.calls.decode)(bytes);
        self.value.as_ref().map(drop).ok_or_else(String::new)
    }

    fn encode(&self) -> Outcome<Vec<u8>> {
        self.value.as_ref().map(self.calls.encode).ok_or_else(String::new)
    }

    fn root(&mut self) -> Outcome<[u8; 32]> {
        self.value
            .as_ref()
            .zip(self.calls.root)
            .map(|(value, root)| root(value))
            .ok_or_else(String::new)
    }

    fn maker(&self) -> Option<Box<dyn Fn() -> Box<dyn Subject> + Sync>> {
        let calls = OwnType { ..self.calls };
        Some(Box::new(move || Box::new(calls.holder())))
    }

    fn clear(&mut self) {
        self.value = None;
    }
}
