//! A RAM whose words are too narrow to fill a distributed RAM, several to an entry.

use super::storage::Write;
use crate::hardware::netlist::{Builder, Net, area};
use crate::hardware::schedule::memory::{Ram, Runs};

impl Builder {
    /// [`Self::ram`], where the words of a run share an entry.
    pub(super) fn narrow_ram(
        &mut self,
        name: &str,
        ram: Ram,
        write: Write<'_>,
        address: &Net,
    ) -> Net {
        let (Runs { bits, backwards }, width) = (ram.runs, write.data.width);
        // Writing never waits, so neither does the gathering of an entry.
        let enable = std::mem::replace(&mut self.enable, write.enable.untimed());
        let mut entry = vec![write.data.untimed()];
        for age in 1..1 << bits {
            entry.push(self.register(&format!("{name}_written{age}"), &entry[age - 1]));
        }
        self.enable = enable;
        if !backwards {
            entry.reverse();
        }
        let split = |net: &Net| (net.slice(0, bits), net.slice(bits, net.width - bits));
        let ((place, write_address), (wanted, address)) = (split(write.address), split(address));
        let last = Net::number(bits, if backwards { 0 } else { (1 << bits) - 1 });
        let enable = Net::all([write.enable, &place.equals(&last)]);
        let data = Net::join(&entry);
        self.expect_one_clock(&Net::join([&enable, write.data]));
        let write = Write { enable: &enable, address: &write_address, data: &data };
        let entry = self.ram(&format!("{name}_entry"), ram.entries(), write, &address);
        let wanted = self.at(&wanted, entry.time());
        self.spend(area::gates(2));
        let word =
            self.choose(&wanted, (0..1 << bits).map(|place| entry.piece(place, width)).collect());
        self.name(name, &word)
    }
}
