//! A scratch PostgreSQL cluster on 127.0.0.1.

use std::io::{BufRead, BufReader, Seek, Write};
use std::net::TcpListener;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use wayside_benches::Result;

use crate::output_of;

/// It is stopped and deleted when this is dropped, or this process dies.
pub struct Cluster {
    keeper: Child,
    psql: PathBuf,
    port: String,
    password: String,
}

impl Cluster {
    pub fn start(bin: &Path) -> Result<Self> {
        let port = TcpListener::bind("127.0.0.1:0")?.local_addr()?.port().to_string();
        let password = format!("{:032x}", fastrand::u128(..));
        let mut command = Command::new("/bin/sh");
        command.args(["-c", include_str!("../../../peers/cluster.sh"), "cluster"]).arg(bin).arg(&port);
        command.env_clear().env("PATH", "/usr/bin:/bin").env("PGPASSWORD", &password).current_dir("/");
        // PostgreSQL refuses to run as root.
        if id(&["-u"])? == 0 {
            command.uid(id(&["-u", "postgres"])?).gid(id(&["-g", "postgres"])?);
        }
        // In a group of its own, it outlives a Ctrl-C and can clean up.
        let keeper = command.process_group(0).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let mut cluster = Self { keeper, psql: bin.join("psql"), port, password };
        match cluster.keeper.stdout.take().and_then(|said| BufReader::new(said).lines().next()) {
            Some(Ok(line)) if line == "ready" => Ok(cluster),
            _ => Err("the scratch PostgreSQL cluster did not start".into()),
        }
    }

    /// Runs a psql script in one session, and returns its bare output.
    pub fn run(&self, script: &str) -> Result<Vec<u8>> {
        let mut input = tempfile::tempfile()?;
        input.write_all(script.as_bytes())?;
        input.rewind()?;
        let mut command = Command::new(&self.psql);
        command.args(["-XqAt", "-v", "ON_ERROR_STOP=1", "-h", "127.0.0.1", "-p", &self.port, "postgres", "bench"]);
        // The caller's PG variables could point at another server.
        output_of(command.env_clear().env("PGPASSWORD", &self.password).stdin(input))
    }
}

impl Drop for Cluster {
    fn drop(&mut self) {
        // Waiting first closes the keeper's input, which is its sign to stop.
        let _ = self.keeper.wait();
    }
}

fn id(args: &[&str]) -> Result<u32> {
    Ok(String::from_utf8(output_of(Command::new("id").args(args))?)?.trim().parse()?)
}
