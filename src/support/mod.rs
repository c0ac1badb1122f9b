//! What every command needs and no code theory touches: text, numbers, tools, tables and pictures.

pub(crate) mod diagram;
mod font;
pub(crate) mod interrupt;
pub(crate) mod numbers;
pub(crate) mod output;
pub(crate) mod plot;
pub(crate) mod points;
pub(crate) mod process;
pub(crate) mod table;
pub(crate) mod template;
pub(crate) mod text;
