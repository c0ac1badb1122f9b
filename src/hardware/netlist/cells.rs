//! The fixed cells: plain Verilog files, in which `PREFIX_` stands for the spec's name.

#[derive(Debug, Clone, Copy)]
pub struct Cell {
    pub name: &'static str,
    pub text: &'static str,
}

macro_rules! cells {
    ($($constant:ident = $name:literal),* $(,)?) => {
        $(pub const $constant: Cell = Cell {
            name: $name,
            text: include_str!(concat!("../../../templates/rtl/cells/", $name, ".v")),
        };)*
        pub const ALL: &[Cell] = &[$($constant),*];
    };
}

// No module's name may end in `_` and another's, or two specs' names could give the same module.
cells! {
    ACCUMULATOR = "accumulator",
    ADDERS = "adders",
    AXIS_SWAP = "axis_swap",
    BACKLOG = "backlog",
    BANK = "bank",
    BANKS = "banks",
    CHECK_UNITS = "check_units",
    COUNTER = "counter",
    CURSOR = "cursor",
    DISPATCHER = "dispatcher",
    DISTANCE = "distance",
    ERASURE_UNITS = "erasure_units",
    EXTRINSIC_UNITS = "extrinsic_units",
    FIELDS = "fields",
    FLAG = "flag",
    FOLLOWER = "follower",
    FRAMER = "framer",
    GEARBOX = "gearbox",
    HALVING_UNITS = "halving_units",
    INTEGERS = "integers",
    LAUNCHER = "launcher",
    MAGNITUDES = "magnitudes",
    MINIMA_UNITS = "minima_units",
    PACER = "pacer",
    PACKING_UNITS = "packing_units",
    PARITY_PLANES = "parity_planes",
    PREAMBLE = "preamble",
    RAM = "ram",
    READY_UNITS = "ready_units",
    REPLAY = "replay",
    RING_CHAIN = "ring_chain",
    RING_LINE = "ring_line",
    RING_SUM = "ring_sum",
    SHIFTER = "shifter",
    SHIFT_LINE = "shift_line",
    SHORT_SPC = "short_spc",
    SIGN_FLIPS = "sign_flips",
    SKEW_ADDRESS = "skew_address",
    SKID = "skid",
    SUMMARIES = "summaries",
    TALLY = "tally",
    TRACKER = "tracker",
    TRAIL_LINE = "trail_line",
    TURNTABLE = "turntable",
    UNPACKING_UNITS = "unpacking_units",
    VALID_LINE = "valid_line",
    VARIABLE_UNITS = "variable_units",
    WALKER = "walker",
    WEAKER = "weaker",
    WEAKEST_LANE = "weakest_lane",
    WEAKEST_WORD = "weakest_word",
    ZIGZAG = "zigzag",
}

impl Cell {
    /// Whether the cell has `aclk` or `aresetn`.
    pub fn has_port(&self, port: &str) -> bool {
        self.text.contains(&format!(" {port},"))
    }

    /// The cells that this one instantiates.
    pub fn children(&self) -> impl Iterator<Item = Cell> {
        let text = self.text;
        ALL.iter().copied().filter(move |cell| text.contains(&format!("  PREFIX_{} ", cell.name)))
    }
}

#[cfg(test)]
mod tests {
    use super::ALL;

    /// Verilog-2001 has `localparam` only as an item of a module; 2005 let it into generate blocks.
    /// The simulators take it in either, whichever standard they are told to keep to.
    #[test]
    fn no_generate_block_declares_a_constant_or_a_function() {
        for cell in ALL {
            let code = cell.text.lines().flat_map(|line| line.split("//").next());
            let mut inside = false;
            for word in code.flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && c != '_'))
            {
                inside = word == "generate" || inside && word != "endgenerate";
                let declares = ["localparam", "parameter", "function"].contains(&word);
                assert!(!(inside && declares), "{word} in a generate block of {}.v", cell.name);
            }
        }
    }
}
