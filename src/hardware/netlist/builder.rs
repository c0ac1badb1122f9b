//! Makes a module of wires, registers and tables.

use super::net::{Span, When};
use super::{Column, Cost, Item, Module, Net, Pin, Policy, Port, Time, area, clocks};
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::ops::Range;
use std::rc::Rc;

pub struct Builder {
    pub(super) module: Module,
    pub policy: Policy,
    /// While this is low, the module's registers and delays stand still.
    pub enable: Net,
    /// Each wire's width, and the bits of it that are read.
    wires: BTreeMap<String, (usize, Vec<Range<usize>>)>,
    /// The delayed copies of each value, so that a longer delay can go on from a shorter one.
    pub taps: HashMap<String, Vec<Net>>,
}

impl Builder {
    pub fn new(name: &str, about: &str, policy: Policy) -> Self {
        let module = Module { name: name.into(), about: about.into(), ..Module::default() };
        let (wires, taps) = Default::default();
        Self { module, policy, enable: Net::bit(true), wires, taps }
    }

    pub fn describe(&mut self, about: String) {
        self.module.about = about;
    }

    /// Declares the ports as `pins`, which must be just those that the module has by now.
    pub fn expose(&mut self, pins: Vec<Pin>) {
        let outline = |pins: &[Pin]| -> BTreeSet<_> {
            pins.iter().map(|pin| (pin.name.clone(), pin.is_input, pin.width)).collect()
        };
        let (wanted, built) = (outline(&pins), outline(&self.module.pins()));
        if let Some((name, ..)) = wanted.symmetric_difference(&built).next() {
            self.fault(format!("{name} is not as the interface states it"));
        }
        self.module.pins = Some(pins);
    }

    pub fn section(&mut self, comment: impl Into<String>) {
        if let Some(Item::Section(_)) = self.module.items.last() {
            self.module.items.pop();
        }
        self.module.items.push(Item::Section(comment.into()));
    }

    pub fn spend(&mut self, lut4: usize) {
        self.module.cost.lut4 += lut4;
    }

    pub fn add_cost(&mut self, cost: Cost) {
        self.module.cost += cost;
    }

    pub fn fault(&mut self, fault: impl AsRef<str>) {
        self.module.faults.push(format!("in {}, {}", self.module.name, fault.as_ref()));
    }

    pub fn has_wire(&self, name: &str) -> bool {
        self.wires.contains_key(name)
    }

    fn declare(&mut self, name: &str, width: usize, when: When) -> Net {
        if self.wires.insert(name.into(), (width, Vec::new())).is_some() {
            self.fault(format!("two wires are named {name}"));
        }
        Net::wire(name, width, when)
    }

    pub fn expect_one_clock(&mut self, net: &Net) {
        if net.when == When::Skewed {
            self.fault(format!("the operands of {} come on different clocks", net.text));
        }
    }

    pub(super) fn read(&mut self, net: &Net) -> String {
        self.expect_one_clock(net);
        for Span { wire, bits } in &net.reads {
            match self.wires.get_mut(wire) {
                Some((_, read)) => read.push(bits.clone()),
                None => self.fault(format!("{wire} is no wire")),
            }
        }
        net.text.clone()
    }

    pub fn input(&mut self, name: &str, width: usize, time: Time) -> Net {
        self.port(name, width, When::At(time))
    }

    /// An input that belongs to no pipeline stage.
    pub fn control(&mut self, name: &str, width: usize) -> Net {
        self.port(name, width, When::Always)
    }

    fn port(&mut self, name: &str, width: usize, when: When) -> Net {
        self.module.ports.push(Port { name: name.into(), width, when, is_input: true });
        self.declare(name, width, when)
    }

    pub fn output(&mut self, name: &str, net: &Net) {
        let port = self.declare(name, net.width, net.when);
        self.read(&port);
        let (width, when) = (net.width, net.when);
        self.module.ports.push(Port { name: name.into(), width, when, is_input: false });
        self.drive(&port, net);
    }

    /// A wire that is driven later, to close a loop.
    pub fn wire(&mut self, name: &str, width: usize, time: Time) -> Net {
        self.module.items.push(Item::Wire { name: name.into(), width, value: None });
        self.declare(name, width, When::At(time))
    }

    pub fn drive(&mut self, wire: &Net, net: &Net) {
        if wire.width != net.width || wire.when.and(net.when) == When::Skewed {
            self.fault(format!("{} does not fit {}", net.text, wire.text));
        }
        let value = self.read(net);
        self.module.items.push(Item::Assign { name: wire.text.clone(), value });
    }

    /// Closes a loop: `wire` is `net` of the word that came `lag` clocks before.
    pub fn close(&mut self, wire: &Net, net: &Net, lag: usize) {
        let delayed = self.at(net, wire.time() + clocks(lag));
        self.drive(wire, &delayed.timed(wire.time()));
    }

    /// Gives a value a name.
    pub fn name(&mut self, name: &str, net: &Net) -> Net {
        if net.is_constant() {
            return net.clone();
        }
        let value = Some(self.read(net));
        self.module.items.push(Item::Wire { name: name.into(), width: net.width, value });
        self.declare(name, net.width, net.when)
    }

    /// `net` one clock later, as `<name>_q`.
    pub fn register(&mut self, name: &str, net: &Net) -> Net {
        self.hold(name, &Net::bit(true), net)
    }

    /// `net` from one clock after `load` until the next load, as `<name>_q`.
    pub fn hold(&mut self, name: &str, load: &Net, net: &Net) -> Net {
        if net.is_constant() {
            return net.clone();
        }
        let name = format!("{name}_q");
        let load = Net::all([&self.enable, load]);
        let enable = (!load.is(true)).then(|| self.read(&load));
        let value = self.read(net);
        self.module.clocked = true;
        self.module.items.push(Item::Register {
            name: name.clone(),
            width: net.width,
            enable,
            value,
        });
        let when = match net.when.and(load.when) {
            When::At(time) => When::At(time + 1),
            other => other,
        };
        self.declare(&name, net.width, when)
    }

    /// A combinational table with one output for each column.
    pub fn lookup(&mut self, key: &Net, columns: Vec<Column>) -> Vec<Net> {
        self.read(key);
        let nets = columns.iter().map(|column| self.declare(&column.name, column.width, key.when));
        let nets = nets.collect();
        // Output bits that are constant, or the same as another, take no logic.
        let bits = columns.iter().flat_map(|column| {
            (0..column.width)
                .map(|bit| column.values.iter().map(|value| value >> bit & 1).collect())
        });
        let distinct: BTreeSet<Vec<usize>> = bits.collect();
        let varying = distinct.iter().filter(|bit| bit.iter().any(|value| *value != bit[0]));
        self.spend(area::table(key.width, varying.count()));
        self.module.items.push(Item::Lookup { key: key.clone(), columns });
        nets
    }

    /// Drives each `unit` bits of `target` from the given place in `source`, or with zeros.
    pub fn rewire(&mut self, target: &Net, source: &Net, unit: usize, places: Vec<Option<usize>>) {
        self.expect_one_clock(&Net::join([target, source]));
        if let Some((_, read)) = self.wires.get_mut(&source.text) {
            let mut taken = vec![false; source.width / unit];
            places.iter().flatten().for_each(|&place| taken[place] = true);
            let mut low = 0;
            for run in taken.chunk_by(|a, b| a == b) {
                read.extend(run[0].then_some(low..low + run.len() * unit));
                low += run.len() * unit;
            }
        }
        self.module.items.push(Item::Wiring {
            target: target.clone(),
            source: source.clone(),
            unit,
            places,
        });
    }

    pub fn finish(mut self) -> Rc<Module> {
        let mut unread = Vec::new();
        for (name, (width, read)) in &mut self.wires {
            let wire = Net::wire(name, *width, When::Always);
            read.push(*width..*width);
            read.sort_by_key(|bits| bits.start);
            let mut next = 0;
            for bits in read {
                if bits.start > next {
                    unread.push(wire.slice(next, bits.start - next).text);
                }
                next = next.max(bits.end);
            }
        }
        if !unread.is_empty() {
            self.section("Bits that nothing needs. Synthesis removes what drives them.");
            let value = Some(format!("&{{1'b0, {}}}", unread.join(", ")));
            self.module.items.push(Item::Wire { name: "unused".into(), width: 1, value });
        }
        Rc::new(self.module)
    }
}
