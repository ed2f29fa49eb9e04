//! The `wayside` command. It turns flags into the library's requests and responses into text, and holds no query logic.

mod ask;
mod batch;
mod bench;
mod command;
mod decode;
mod demo;
mod failure;
mod inspect;
mod load;
mod memory;
mod open;
mod output;
mod progress;
#[cfg(feature = "serve")]
mod serve;
mod shard;
mod update;

use std::process::ExitCode;

use clap::Parser;

fn main() -> ExitCode {
    let arguments = ask::fill_bare_interpret(std::env::args_os().collect());
    match command::Cli::try_parse_from(arguments) {
        Ok(cli) => cli.run().map_or_else(|error| failure::report(&error), |()| ExitCode::SUCCESS),
        Err(error) => failure::report_usage(&error),
    }
}
