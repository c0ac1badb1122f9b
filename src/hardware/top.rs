//! A core's top module: the input port, the core's own logic, and the output buffer and port.

use super::netlist::{Builder, Component, Cycle, Decoupled, MemoryPolicy, Net, Pin, ports};
use super::ports::{Axis, CoreLogic, InputPort, OutputInputs, OutputPort};
use super::stage::{Chain, Latency, Part, StageReport};
use crate::Spec;
use crate::interface::{Core, Interface, Port, Role, Signal};
use crate::spec::{Algorithm, Input, Tlast};
use crate::support::template::expand;
use askama::Template;
use std::borrow::Borrow;

ports! {
    pub struct CoreInputs {
        pub s_axis: Axis,
        pub m_axis_tready: Net,
    }

    pub struct CoreOutputs {
        pub s_axis_tready: Net,
        pub m_axis: Decoupled<Axis>,
    }
}

/// A finished decoder or encoder.
pub struct TopModule {
    pub component: Component<CoreInputs, CoreOutputs>,
    /// What each stage adds to the two figures of [`Self::latency`].
    pub stages: Vec<StageReport>,
    /// The frames that its output buffer holds.
    pub frames: usize,
}

impl TopModule {
    /// From any frame's last input beat to its first output beat, and from a whole frame's to its
    /// last output beat.
    pub fn latency(&self) -> Latency {
        total(&self.stages)
    }

    /// The same where no frame is cut short, so that the framer, which comes first, makes up no beat.
    pub fn whole_frame_latency(&self) -> Latency {
        let framer = Latency::both(self.stages[0].latency.last);
        [framer, total(&self.stages[1..])].into_iter().sum()
    }
}

fn total(stages: &[StageReport]) -> Latency {
    stages.iter().map(|stage| stage.latency).sum()
}

pub struct Top<'a> {
    pub spec: &'a Spec,
    pub policy: MemoryPolicy,
    pub input: InputPort<'a>,
    pub output: OutputPort<'a>,
    pub logic: &'a dyn CoreLogic,
}

/// Cycles from a frame's last read to the clock on which its place shows in `tready`.
const CREDIT_RETURN: Cycle = 3;

impl Top<'_> {
    /// Builds the core with an output buffer that holds all the frames in flight at full rate.
    pub fn build(&self) -> TopModule {
        let mut frames = 2;
        loop {
            let (top, needed) = self.with_frames(frames);
            if needed <= frames {
                // Counters that wrap by themselves may pay for a few more places.
                let (rounded, needed) = self.with_frames(frames.next_power_of_two());
                let weight = |top: &TopModule| top.component.cost().weight_with_bits();
                let pays = weight(&rounded) <= weight(&top) && needed <= frames.next_power_of_two();
                return if pays { rounded } else { top };
            }
            frames = needed;
        }
    }

    /// The core, and the frames that are in flight in it at full rate.
    fn with_frames(&self, frames: usize) -> (TopModule, usize) {
        let (spec, core) = (self.spec, self.input.core);
        let signals = core.signals(spec);
        let m_axis_tready = Net::handshake_placeholder();
        let like = CoreInputs { s_axis: Axis::placeholder(&signals), m_axis_tready };
        let (mut stages, mut in_flight) = (Vec::new(), 0);
        let component = Component::build(core.name(), self.policy, &like, |m, inputs| {
            let outputs;
            (outputs, stages, in_flight) = self.body(m, inputs, frames);
            match header(spec, core, &stages) {
                Ok(text) => m.describe(text),
                Err(error) => m.fault(error.to_string()),
            }
            outputs
        });
        let interval = core.interval(spec);
        let pin = |signal| pin(signal, cycle_comment(signal, total(&stages), interval));
        let component = component.exposed_as(signals.iter().map(pin).collect());
        (TopModule { component, stages, frames }, (in_flight as usize).div_ceil(interval))
    }

    /// The outputs, the stages, and the cycles for which a frame keeps its place in the buffer.
    fn body(
        &self,
        m: &mut Builder,
        inputs: &CoreInputs,
        frames: usize,
    ) -> (CoreOutputs, Vec<StageReport>, Cycle) {
        let Self { spec, input, output, logic, .. } = self;
        m.section(
            "The input port. It takes a frame only if the output buffer will have a place for it.",
        );
        let freed = m.handshake("freed");
        let (taken, mut stages) = input.place(m, &inputs.s_axis, &freed, frames);

        let mut chain = Chain::new(m, Part::Datapath);
        let stored = logic.store(m, &mut chain, &taken.words, frames);
        chain.report(m, "output buffer", &stored.writes.data, stored.readable.wait(output.spare()));
        stages.extend(chain.reports);
        let first_read =
            total(&stages).last - (stored.readable.whole - stored.readable.at_full_rate);

        m.section("The output buffer and port.");
        let ports = OutputInputs {
            words: Decoupled::new(&stored.writes),
            signs: stored.signs.as_ref().map(Decoupled::new),
            tag: Decoupled::new(&taken.tag),
            tready: inputs.m_axis_tready.clone(),
        };
        let (sent, timing) = output.place(m, &ports, frames, *logic);
        m.drive(&freed, &sent.freed);
        // The output buffer is one stage: the datapath ends with its writing, and the port begins
        // with its reading.
        let reading = stages.len();
        stages.extend(timing.stages);
        let writing = stages.remove(reading - 1);
        let buffer = &mut stages[reading - 1];
        buffer.latency = [writing.latency, buffer.latency].into_iter().sum();
        buffer.cost += writing.cost;

        let tdata = sent.m_axis.tdata.resize(input.core.output(spec).tdata_bits());
        let m_axis = Decoupled::new(&Axis { tdata, ..sent.m_axis });
        let in_flight = input.claim_to_last_beat() + first_read + timing.last_take + CREDIT_RETURN;
        (CoreOutputs { s_axis_tready: taken.tready, m_axis }, stages, in_flight)
    }
}

/// When a port of a core is there, counted from a frame's last input beat.
fn cycle_comment(signal: &Signal, latency: Latency, interval: usize) -> String {
    match signal.role {
        Role::Clock | Role::Reset => String::new(),
        Role::Ready => "any cycle".into(),
        _ if signal.is_input => "cycle 0: a frame's last beat".into(),
        _ if interval == 1 => format!("cycle {}", latency.last),
        _ => format!("by cycle {}: a whole frame's last beat", latency.last),
    }
}

/// A port of a top module, with the attributes by which Vivado's block designer groups the ports.
pub fn pin(signal: &Signal, comment: String) -> Pin {
    let Signal { name, is_input, width, .. } = *signal;
    let info = |text: &str| format!("(* X_INTERFACE_INFO = \"xilinx.com:{text}\" *)");
    let parameter = |text: &str| format!("(* X_INTERFACE_PARAMETER = \"{text}\" *)");
    let attributes = match (signal.role, name.rsplit_once('_')) {
        (Role::Clock, _) => vec![
            info("signal:clock:1.0 aclk CLK"),
            parameter("ASSOCIATED_BUSIF s_axis:m_axis, ASSOCIATED_RESET aresetn"),
        ],
        (Role::Reset, _) => {
            vec![info("signal:reset:1.0 aresetn RST"), parameter("POLARITY ACTIVE_LOW")]
        }
        (_, Some((bus, field))) => {
            vec![info(&format!("interface:axis:1.0 {bus} {}", field.to_uppercase()))]
        }
        (_, None) => Vec::new(),
    };
    Pin { name: name.into(), is_input, width, is_vector: signal.is_vector(), attributes, comment }
}

#[derive(Template)]
#[template(path = "rtl/ports.txt", escape = "none")]
struct Header<'a> {
    spec: &'a Spec,
    core: Interface,
    decoder: bool,
    erasure: bool,
    algorithm: String,
    lengths: String,
    /// Those that add any latency.
    stages: Vec<&'a StageReport>,
    latency: Latency,
}

impl Header<'_> {
    fn count(number: impl Borrow<usize>, noun: &str) -> String {
        crate::support::text::count(*number.borrow(), noun)
    }

    fn packing(port: &Port) -> String {
        let [beats, lanes, bits] =
            [(port.beats(), "beat"), (port.lanes, "lane"), (port.width, "bit")]
                .map(|(number, noun)| Self::count(number, noun));
        format!("{beats} a frame, {lanes} of {bits}")
    }

    fn row(name: &str, latency: &Latency) -> String {
        format!("  {name:<28}{:>8}{:>8}", latency.first, latency.last)
    }
}

fn header(spec: &Spec, core: Core, stages: &[StageReport]) -> askama::Result<String> {
    let lengths: Vec<String> = spec.lengths.iter().map(usize::to_string).collect();
    let algorithm = match (spec.algorithm, spec.ensemble) {
        (Algorithm::Elias, _) => "Elias'".into(),
        (_, 1) => "Successive-cancellation".into(),
        (_, members) => format!("Successive-cancellation ensemble ({members} members)"),
    };
    expand(&Header {
        spec,
        core: core.interface(spec),
        decoder: core == Core::Decoder,
        erasure: spec.input == Input::Erasure,
        algorithm,
        lengths: lengths.join(" x "),
        stages: stages.iter().filter(|stage| stage.latency != Latency::NONE).collect(),
        latency: total(stages),
    })
}
