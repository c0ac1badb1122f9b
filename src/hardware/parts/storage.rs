//! Placing a RAM.

use crate::hardware::netlist::{Builder, Net, cells};
use crate::hardware::schedule::memory::Ram;

/// A RAM's write port.
pub struct Write<'a> {
    pub enable: &'a Net,
    pub address: &'a Net,
    pub data: &'a Net,
}

impl Builder {
    /// The words at `address`, read while the builder is enabled. Writing never waits.
    pub fn ram(&mut self, name: &str, ram: Ram, write: Write<'_>, address: &Net) -> Net {
        if ram.runs.bits > 0 {
            return self.narrow_ram(name, ram, write, address);
        }
        let bits = ram.address_bits();
        let together = Net::join([write.enable, write.address, write.data]);
        self.expect_one_clock(&together);
        self.add_cost(ram.cost());
        let (enable, mut low) = (self.enable.clone(), 0);
        let names = match ram.high {
            Some(_) => vec![format!("{name}_low"), format!("{name}_high")],
            None => vec![name.into()],
        };
        let data = write.data.untimed();
        let data = if ram.high.is_some() { self.name(&format!("{name}_in"), &data) } else { data };
        let mut parts = Vec::new();
        for (column, name) in ram.columns().zip(&names) {
            let part = self
                .cell(cells::RAM, name)
                .parameter("WIDTH", column.width)
                .parameter("WORDS", column.words)
                .parameter("ADDRESS_BITS", bits)
                .parameter("BANK_BITS", column.bank_bits)
                .option("BLOCK", column.block.into())
                .option("SMALL_TAIL", column.small_tail.into())
                .option("FAR", column.far.into())
                .input("write", &write.enable.untimed())
                .input("write_address", &write.address.untimed().resize(bits))
                .input("write_data", &data.slice(low, column.width))
                .input("read", &enable)
                .input("read_address", &address.resize(bits))
                .output("read_data", name, column.width, column.latency())
                .timed(address.time() + column.latency());
            parts.push(self.at(&part, address.time() + ram.latency()));
            low += column.width;
        }
        if parts.len() > 1 { self.name(name, &Net::join(&parts)) } else { parts.swap_remove(0) }
    }
}
