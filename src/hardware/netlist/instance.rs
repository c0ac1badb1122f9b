//! Placing a cell or another module in a module.

use super::cells::Cell;
use super::{Builder, Item, Module, Net, Part, Port, Time, When, area};
use std::rc::Rc;

/// An instance whose ports are being connected. Its timed inputs must all be of one clock.
pub struct Instance<'a> {
    builder: &'a mut Builder,
    part: Part,
    name: String,
    parameters: Vec<(&'static str, usize)>,
    connections: Vec<(String, String)>,
    when: When,
}

impl Builder {
    /// Places a cell. Its instance is named for what it gives and what it is: `u_word_counter`.
    pub fn cell(&mut self, cell: Cell, name: &str) -> Instance<'_> {
        let kind = cell.name.rsplit('_').next().unwrap_or_default();
        let label = if name.ends_with(kind) { name.into() } else { format!("{name}_{kind}") };
        self.place(Part::Cell(cell), &label, cell.has_port("aclk"), cell.has_port("aresetn"))
    }

    fn place(&mut self, part: Part, name: &str, clocked: bool, has_reset: bool) -> Instance<'_> {
        self.module.clocked |= clocked;
        self.module.has_reset |= has_reset;
        let connections = [("aclk", clocked), ("aresetn", has_reset)]
            .iter()
            .filter(|(_, present)| *present)
            .map(|(port, _)| (port.to_string(), port.to_string()))
            .collect();
        let (name, parameters) = (format!("u_{name}"), Vec::new());
        Instance { builder: self, part, name, parameters, connections, when: When::Always }
    }

    fn place_module(&mut self, module: &Rc<Module>, name: &str) -> Instance<'_> {
        self.module.cost += module.cost;
        self.module.faults.extend(module.faults.first().cloned());
        self.place(Part::Module(module.clone()), name, module.clocked, module.has_reset)
    }

    /// Places a module that has outputs only, to drive `wires`.
    pub fn call_onto(&mut self, module: &Rc<Module>, name: &str, wires: &[&Net]) {
        let connect = |(port, wire): (&Port, &&Net)| (port.name.clone(), wire.text.clone());
        let mut instance = self.place_module(module, name);
        instance.connections.extend(module.ports.iter().zip(wires).map(connect));
    }

    /// Places `module` with `inputs` on its inputs, in order. Its outputs are `<name>_<port>`, or
    /// `<name>` where there is only one.
    pub fn call(&mut self, module: &Rc<Module>, name: &str, inputs: &[&Net]) -> Vec<Net> {
        self.call_as(module, name, name, inputs)
    }

    /// As [`Self::call`], for an instance that is not named as its outputs are.
    pub fn call_as(
        &mut self,
        module: &Rc<Module>,
        label: &str,
        name: &str,
        inputs: &[&Net],
    ) -> Vec<Net> {
        let mut instance = self.place_module(module, label);
        let ports = |is_input| module.ports.iter().filter(move |port| port.is_input == is_input);
        if ports(true).count() != inputs.len() {
            instance.builder.fault(format!("{label} does not take {} inputs", inputs.len()));
        }
        for (port, net) in ports(true).zip(inputs) {
            if port.width != net.width {
                instance.builder.fault(format!("{} does not fit {}", net.text, port.name));
            }
            instance = match port.when {
                When::At(time) => instance.later_input(&port.name, net, time),
                _ => instance.input(&port.name, &net.untimed()),
            };
        }
        let single = ports(false).count() == 1;
        let outputs = ports(false).map(|port| {
            let wire = if single { name.into() } else { format!("{name}_{}", port.name) };
            match port.when {
                When::At(time) => instance.output(&port.name, &wire, port.width, time),
                _ => instance.output(&port.name, &wire, port.width, 0).untimed(),
            }
        });
        outputs.collect()
    }
}

impl Instance<'_> {
    pub fn parameter(mut self, name: &'static str, value: usize) -> Self {
        self.parameters.push((name, value));
        self
    }

    /// A parameter that is 0 unless given.
    pub fn option(self, name: &'static str, value: usize) -> Self {
        if value == 0 { self } else { self.parameter(name, value) }
    }

    pub fn input(self, port: &str, net: &Net) -> Self {
        self.later_input(port, net, 0)
    }

    /// An input that the instance takes `lag` clocks after the others.
    pub fn later_input(mut self, port: &str, net: &Net, lag: Time) -> Self {
        if let When::At(time) = net.when {
            self.when = self.when.and(When::At(time - lag));
        }
        let text = self.builder.read(net);
        self.connections.push((port.into(), text));
        self
    }

    /// Connects the builder's enable.
    pub fn enabled(self) -> Self {
        let enable = self.builder.enable.clone();
        self.input("enable", &enable)
    }

    /// Declares the wire `name` on an output that follows the inputs by `latency` clocks.
    pub fn output(&mut self, port: &str, name: &str, width: usize, latency: Time) -> Net {
        self.connections.push((port.into(), name.into()));
        let wire = self.builder.wire(name, width, 0);
        if let When::At(time) = self.when { wire.timed(time + latency) } else { wire.untimed() }
    }
}

impl Drop for Instance<'_> {
    fn drop(&mut self) {
        if self.when == When::Skewed {
            self.builder.fault(format!("the operands of {} come on different clocks", self.name));
        }
        if let Part::Cell(cell) = self.part {
            match area::cell(cell.name, &self.parameters) {
                Some(lut4) => self.builder.spend(lut4),
                None => self.builder.fault(format!("{} has no formula for its area", cell.name)),
            }
        }
        self.builder.module.items.push(Item::Instance {
            part: self.part.clone(),
            name: std::mem::take(&mut self.name),
            parameters: std::mem::take(&mut self.parameters),
            connections: std::mem::take(&mut self.connections),
        });
    }
}
