//! `serve`.

use std::{
    io::{ErrorKind, IsTerminal},
    net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, TcpListener},
    process::{Command, Stdio},
};

use clap::Args;

use super::output;
use crate::{
    error::{Error, Result},
    serve::{self, Server, Token},
};

/// No well-known program uses it, and a fixed one can be bookmarked.
const USUAL_PORT: u16 = 7630;
/// The token is not a flag, since every user of a machine can read a command line.
const TOKEN_VARIABLE: &str = "BORESIGHT_TOKEN";

#[derive(Args)]
#[command(
    after_help = "Examples:\n  boresight serve\n  BORESIGHT_TOKEN=$(openssl rand -hex 16) boresight serve --host 0.0.0.0"
)]
pub struct ServeArgs {
    /// The IP address to listen on; any but loopback needs a token in BORESIGHT_TOKEN
    #[arg(long, value_name = "ADDRESS", default_value_t = Ipv4Addr::LOCALHOST.into())]
    host: IpAddr,
    /// The port; 0 takes any that is free [default: 7630, or any if that is taken]
    #[arg(long)]
    port: Option<u16>,
    /// Only print the page's address; do not open it in a browser
    #[arg(long)]
    no_open: bool,
}

pub fn run(ServeArgs { host, port, no_open }: ServeArgs, adapter: Option<&str>) -> Result<u8> {
    let token = std::env::var_os(TOKEN_VARIABLE).filter(|text| !text.is_empty());
    let token = token.map(|text| Token::new(&text.to_string_lossy())).transpose();
    let token = token.map_err(|cause| Error::Usage(format!("{TOKEN_VARIABLE} {cause}")))?;
    let has_token = token.is_some();
    if !host.is_loopback() && !has_token {
        return Err(Error::Usage(format!(
            "--host {host} lets other machines reach customers' data, so it needs a token; set {TOKEN_VARIABLE} to a \
             secret, such as the output of `openssl rand -hex 16`"
        )));
    }
    let server = Server::new(token, adapter)?;
    let (listener, mut address) = listen(host, port)?;
    if host.is_unspecified() {
        address.set_ip(if host.is_ipv4() { Ipv4Addr::LOCALHOST.into() } else { Ipv6Addr::LOCALHOST.into() });
    }
    let url = format!("http://{address}/");
    let with_token = if has_token {
        format!("Open it with ?token= and the value of {TOKEN_VARIABLE} after that.\n")
    } else {
        String::new()
    };
    output::print(&format!("The page is at {url}\n{with_token}Tickets are held only in memory. Ctrl-C stops it.\n"))?;
    if !no_open && !has_token && std::io::stdout().is_terminal() {
        open_in_browser(url);
    }
    serve::run(server, listener)
        .map(|never| match never {})
        .map_err(|error| Error::Usage(format!("cannot serve: {error}")))
}

fn listen(host: IpAddr, port: Option<u16>) -> Result<(TcpListener, SocketAddr)> {
    let wanted = SocketAddr::new(host, port.unwrap_or(USUAL_PORT));
    let listener = match TcpListener::bind(wanted) {
        Err(error) if error.kind() == ErrorKind::AddrInUse && port.is_none() => TcpListener::bind((host, 0)),
        other => other,
    };
    listener
        .and_then(|listener| listener.local_addr().map(|address| (listener, address)))
        .map_err(|error| Error::Usage(format!("cannot listen on {wanted}: {error}; choose another --port or --host")))
}

/// The address has been printed, so nothing is lost where there is no browser.
fn open_in_browser(url: String) {
    let opener = match std::env::consts::OS {
        "macos" => "open",
        "windows" => "explorer",
        _ => "xdg-open",
    };
    std::thread::spawn(move || {
        Command::new(opener).arg(url).stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null()).status()
    });
}
