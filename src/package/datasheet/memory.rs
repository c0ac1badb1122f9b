//! The block RAMs that each top module is expected to take.

use crate::hardware::{BLOCK_SHAPES, Outline};
use crate::spec::Family;
use std::collections::BTreeMap;

/// The blocks of the family's own size that a module takes.
pub(super) fn blocks(module: &Outline, family: &Family) -> usize {
    module.blocks(match family {
        Family::Ice40 => &[(256, 16), (512, 8), (1024, 4), (2048, 2)],
        Family::Altera => &[(256, 40), (512, 20), (1024, 10), (2048, 5), (4096, 2), (8192, 1)],
        _ => &BLOCK_SHAPES,
    })
}

/// The sizes of a module's RAMs, the deepest first.
pub(super) fn sizes(module: &Outline) -> String {
    let mut copies = BTreeMap::new();
    for ram in &module.block_rams {
        *copies.entry((ram.depth, ram.width)).or_insert(0) += 1;
    }
    let size = |((depth, width), copies): (_, usize)| match copies {
        1 => format!("{depth} × {width}"),
        _ => format!("{copies} of {depth} × {width}"),
    };
    let sizes: Vec<String> = copies.into_iter().rev().map(size).collect();
    if sizes.is_empty() { "none".into() } else { sizes.join(", ") }
}
