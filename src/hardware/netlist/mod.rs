//! Generated modules as data: named wires, registers and instances, each value with its clock.
//!
//! A [`Builder`] notes every operand that meets another on the wrong clock, and
//! [`Module::verify`] refuses a design with one.

mod aliases;
pub mod area;
mod builder;
pub mod cells;
mod cost;
pub mod hints;
mod instance;
mod net;
pub mod render;

pub use builder::Builder;
use cells::Cell;
pub use cost::{Cost, Policy};
use net::When;
pub use net::{Net, Time, bits_for, clocks};
use std::rc::Rc;

/// A port as its module declares it.
#[derive(Debug, Clone)]
pub struct Pin {
    pub name: String,
    pub is_input: bool,
    pub width: usize,
    /// Whether it has a range, even if that is `[0:0]`.
    pub is_vector: bool,
    pub attributes: Vec<String>,
}

#[derive(Debug, Clone)]
struct Port {
    name: String,
    width: usize,
    when: When,
    is_input: bool,
}

#[derive(Debug, Clone)]
enum Part {
    Cell(Cell),
    Module(Rc<Module>),
}

/// A column of a look-up table: its wire, and its value for each key.
#[derive(Debug, Clone)]
pub struct Column {
    pub name: String,
    pub width: usize,
    pub values: Vec<usize>,
}

#[derive(Debug, Clone)]
enum Item {
    Section(String),
    Wire {
        name: String,
        width: usize,
        value: Option<String>,
    },
    Assign {
        name: String,
        value: String,
    },
    Register {
        name: String,
        width: usize,
        enable: Option<String>,
        value: String,
    },
    Instance {
        part: Part,
        name: String,
        parameters: Vec<(&'static str, usize)>,
        connections: Vec<(String, String)>,
    },
    Lookup {
        key: Net,
        columns: Vec<Column>,
    },
    Wiring {
        target: Net,
        source: Net,
        unit: usize,
        places: Vec<Option<usize>>,
    },
}

#[derive(Debug, Clone, Default)]
pub struct Module {
    /// Without the spec's prefix.
    pub name: String,
    about: String,
    ports: Vec<Port>,
    /// The port list, where it is given from outside.
    pins: Option<Vec<Pin>>,
    items: Vec<Item>,
    clocked: bool,
    has_reset: bool,
    faults: Vec<String>,
    pub cost: Cost,
}

impl Module {
    /// Clocks from the first input to the first output.
    pub fn latency(&self) -> Time {
        let time = |is_input| {
            let port = self.ports.iter().find(|port| port.is_input == is_input);
            port.map_or(0, |port| if let When::At(time) = port.when { time } else { 0 })
        };
        time(false) - time(true)
    }

    /// The clock on which the output `name` is there.
    pub fn output_time(&self, name: &str) -> Time {
        match self.ports.iter().find(|port| port.name == name).map(|port| port.when) {
            Some(When::At(time)) => time,
            _ => 0,
        }
    }

    fn pins(&self) -> Vec<Pin> {
        let pin = |name: &str, width, is_input| Pin {
            name: name.into(),
            is_input,
            width,
            is_vector: width > 1,
            attributes: Vec::new(),
        };
        let clocking = [("aclk", self.clocked), ("aresetn", self.has_reset)];
        let clocking =
            clocking.iter().filter(|(_, used)| *used).map(|(name, _)| pin(name, 1, true));
        let own = self.ports.iter().map(|port| pin(&port.name, port.width, port.is_input));
        self.pins.clone().unwrap_or_else(|| clocking.chain(own).collect())
    }

    fn parts(&self) -> impl Iterator<Item = &Part> {
        self.items.iter().filter_map(|item| match item {
            Item::Instance { part, .. } => Some(part),
            _ => None,
        })
    }

    /// Checks that every operand, here and below, is there on the clock that uses it.
    pub fn verify(&self) -> Result<(), String> {
        self.faults.first().map_or(Ok(()), |fault| Err(fault.clone()))
    }
}
