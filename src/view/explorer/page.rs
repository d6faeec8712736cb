//! The files of stateright's page. It hands them out only through its server, so that runs for a moment,
//! with a model that has nothing to show, and is then brought down.

use std::io::{self, ErrorKind};
use std::net::{Ipv4Addr, SocketAddr, TcpListener, TcpStream};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::time::Duration;
use std::{env, panic, thread};

use stateright::Model;

use super::http;

const THREAD: &str = "stateright's server";

/// Once it is set, a request for its states unwinds the server, which has no other way to stop.
struct Trapdoor(Arc<AtomicBool>);

impl Model for Trapdoor {
    type State = ();
    type Action = ();

    fn init_states(&self) -> Vec<()> {
        if self.0.load(SeqCst) {
            panic::resume_unwind(Box::new(()));
        }
        Vec::new()
    }

    fn actions(&self, (): &(), _: &mut Vec<()>) {}

    fn next_state(&self, (): &(), (): ()) -> Option<()> {
        None
    }
}

/// The body of each of these paths. This changes the working directory for a moment.
pub(super) fn fetch(paths: &[&str]) -> io::Result<Vec<Vec<u8>>> {
    let hook = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        if thread::current().name() != Some(THREAD) {
            hook(panic);
        }
    }));
    let (address, _reservation) = reserve()?;
    let open = Arc::new(AtomicBool::new(false));
    let model = Trapdoor(Arc::clone(&open));
    let server =
        thread::Builder::new().name(THREAD.into()).spawn(move || drop(model.checker().serve(address)))?;
    let get = |path: &&str| loop {
        match http::get(address, path) {
            Err(error) if error.kind() == ErrorKind::ConnectionRefused && !server.is_finished() => {
                thread::sleep(Duration::from_millis(5));
            }
            answer => return answer?.ok_or(io::Error::from(ErrorKind::NotFound)),
        }
    };
    let bodies = away_from_ui(|| paths.iter().map(get).collect())?;
    if cfg!(panic = "unwind") {
        open.store(true, SeqCst);
        let _ = http::get(address, "/.states");
        let _ = server.join();
    }
    Ok(bodies)
}

/// A port that nobody listens on. While the connection lasts, the system gives it to no program that
/// asks for a free one, but a server may ask for it by number.
fn reserve() -> io::Result<(SocketAddr, [TcpStream; 2])> {
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?;
    let address = listener.local_addr()?;
    Ok((address, [TcpStream::connect(address)?, listener.accept()?.0]))
}

/// Stateright prefers files in `./ui/` to its own.
fn away_from_ui<T>(work: impl FnOnce() -> io::Result<T>) -> io::Result<T> {
    if !std::path::Path::new("ui").exists() {
        return work();
    }
    let (home, empty) = (env::current_dir()?, tempfile::tempdir()?);
    env::set_current_dir(&empty)?;
    let done = work();
    env::set_current_dir(home).and(done)
}
