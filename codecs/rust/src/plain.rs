//! Feeding a value in plain form to a library's constructors. Nothing is validated here: whether
//! a list may be that long is for the library to say.

/// What is left to read of a value in plain form.
pub(crate) struct Plain<'a>(pub &'a [u8]);

/// `None` if a constructor refuses. Collections and structs mark `build` as `#[inline(never)]`, or
/// it would be compiled again within each type that holds them.
pub(crate) trait Build: Sized {
    fn build(plain: &mut Plain) -> Option<Self>;

    fn build_many(plain: &mut Plain, count: usize) -> Option<Vec<Self>> {
        let mut items = Vec::with_capacity(count);
        for _ in 0..count {
            items.push(Self::build(plain)?);
        }
        Some(items)
    }
}

impl<'a> Plain<'a> {
    #[inline]
    fn take(&mut self, length: usize) -> &'a [u8] {
        let head;
        (head, self.0) = self.0.split_at(length);
        head
    }

    #[inline]
    pub fn array<const N: usize>(&mut self) -> [u8; N] {
        self.take(N).try_into().expect("the length is N")
    }

    #[inline]
    pub fn count(&mut self) -> usize {
        u64::from_le_bytes(self.array()) as usize
    }

    pub fn list<T: Build>(&mut self) -> Option<Vec<T>> {
        let count = self.count();
        T::build_many(self, count)
    }

    /// Calls `set` with the index of each true bit among the next `count`.
    pub fn bits(&mut self, count: usize, set: &mut dyn FnMut(usize) -> Option<()>) -> Option<()> {
        for (index, byte) in self.take(count.div_ceil(8)).iter().enumerate() {
            let mut rest = *byte;
            while rest != 0 {
                set(index * 8 + rest.trailing_zeros() as usize)?;
                rest &= rest - 1;
            }
        }
        Some(())
    }
}

impl Build for u8 {
    #[inline]
    fn build(plain: &mut Plain) -> Option<Self> {
        Some(plain.take(1)[0])
    }

    fn build_many(plain: &mut Plain, count: usize) -> Option<Vec<Self>> {
        Some(plain.take(count).to_vec())
    }
}

impl Build for bool {
    #[inline]
    fn build(plain: &mut Plain) -> Option<Self> {
        Some(plain.take(1)[0] == 1)
    }
}

macro_rules! build_integers {
    ($($integer:ty),*) => {$(
        impl Build for $integer {
            #[inline]
            fn build(plain: &mut Plain) -> Option<Self> {
                Some(Self::from_le_bytes(plain.array()))
            }
        }
    )*};
}
build_integers!(u16, u32, u64, u128);

impl<const N: usize> Build for [u8; N] {
    #[inline]
    fn build(plain: &mut Plain) -> Option<Self> {
        Some(plain.array())
    }
}

impl<T: Build> Build for Option<T> {
    fn build(plain: &mut Plain) -> Option<Self> {
        if bool::build(plain)? { T::build(plain).map(Some) } else { Some(None) }
    }
}
