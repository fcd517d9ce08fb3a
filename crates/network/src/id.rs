//! Typed positions in a network's lists.

macro_rules! id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(u32);

        impl $name {
            /// The id at this position, counted from 0 in the order of insertion.
            ///
            /// # Panics
            /// If `index` does not fit in 32 bits.
            #[inline]
            pub const fn new(index: usize) -> Self {
                assert!(index <= u32::MAX as usize, "an id must fit in 32 bits");
                Self(index as u32)
            }

            /// The position, counted from 0 in the order of insertion.
            #[inline]
            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

id! {
    /// A position in [`Network::nodes`](crate::Network::nodes).
    NodeId
}
id! {
    /// A position in [`Network::links`](crate::Network::links).
    LinkId
}
id! {
    /// A position in [`Network::demands`](crate::Network::demands).
    DemandId
}
