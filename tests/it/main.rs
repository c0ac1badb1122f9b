//! The integration tests, in one binary so that they link once.

mod analyze;
mod captures;
mod clients;
mod commands;
mod common;
mod explore;
mod flows;
mod formal;
mod formats;
mod frames;
mod gain;
mod generate;
mod paper;
mod project;
mod releases;
mod resume;
mod rtl;
mod sim;
mod splitting;
mod streams;
mod synth;
mod tutorial;
