//! Who may ask.
//!
//! Any site that the user visits can send requests to loopback. `Origin` and `Sec-Fetch-Site` give those away, and
//! `Host` gives away a site that has pointed its own name at loopback. A token makes `Host` harmless, since the browser
//! sends the token's cookie only to the name that set it. Then the page may go by any name.

use std::net::IpAddr;

use hyper::{
    Request, StatusCode,
    header::{AUTHORIZATION, COOKIE, HOST, ORIGIN},
    http::uri::Authority,
};

use super::refusal::Refusal;

const COOKIE_KEY: &str = "boresight_token=";
/// Too many to guess, even if they are only hexadecimal digits.
const LEAST_LETTERS: usize = 16;

/// A secret that every request must bring.
pub struct Token(String);

impl Token {
    /// Its letters are those that a URL and a cookie both take as they are.
    pub fn new(text: &str) -> Result<Self, String> {
        if text.len() < LEAST_LETTERS || !text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte))
        {
            return Err(format!(
                "must be at least {LEAST_LETTERS} letters, digits, - or _; try `openssl rand -hex 16`"
            ));
        }
        Ok(Self(text.into()))
    }

    /// Takes as long wherever the first wrong letter is.
    fn is(&self, offered: &str) -> bool {
        let difference = self.0.bytes().zip(offered.bytes()).fold(0, |all, (a, b)| std::hint::black_box(all | (a ^ b)));
        difference == 0 && offered.len() == self.0.len()
    }

    /// The `Set-Cookie` value with which a browser brings it from then on.
    pub fn cookie(&self) -> String {
        format!("{COOKIE_KEY}{}; Path=/; HttpOnly; SameSite=Lax", self.0)
    }

    fn is_in<B>(&self, request: &Request<B>) -> bool {
        let values = |name| request.headers().get_all(name).into_iter().filter_map(|value| value.to_str().ok());
        let cookies = values(COOKIE).flat_map(|line| line.split(';'));
        let cookies = cookies.filter_map(|cookie| cookie.trim().strip_prefix(COOKIE_KEY));
        let bearers = values(AUTHORIZATION).filter_map(|value| value.strip_prefix("Bearer "));
        cookies.chain(bearers).chain(parameter(request, "token")).any(|offered| self.is(offered))
    }
}

/// A value in the URL's query, as it is written there.
pub fn parameter<'a, B>(request: &'a Request<B>, key: &str) -> Option<&'a str> {
    request.uri().query()?.split('&').find_map(|pair| pair.strip_prefix(key)?.strip_prefix('='))
}

/// With any port, since a tunnel changes that.
fn is_loopback(host: &str) -> bool {
    host.parse::<Authority>().is_ok_and(|authority| {
        let name = authority.host().trim_matches(['[', ']']);
        name.eq_ignore_ascii_case("localhost") || name.parse::<IpAddr>().is_ok_and(|address| address.is_loopback())
    })
}

pub fn admit<B>(request: &Request<B>, token: Option<&Token>) -> Result<(), Refusal> {
    let header = |name: &str| request.headers().get(name).map(|value| value.to_str().unwrap_or_default());
    let forbidden = |message| Err(Refusal::new(StatusCode::FORBIDDEN, message));
    let host = header(HOST.as_str()).unwrap_or_default();
    if token.is_none() && !is_loopback(host) {
        return forbidden("The Host is not this machine. Open the address that `boresight serve` printed.");
    }
    // A proxy in front may add TLS, and may pass the name on without its port.
    let is_own = |origin: &str| {
        let authority = ["http://", "https://"].iter().find_map(|scheme| origin.strip_prefix(scheme)?.parse().ok());
        authority.is_some_and(|authority: Authority| authority.as_str() == host || authority.host() == host)
    };
    let is_link_to_page = request.uri().path() == "/" && header("sec-fetch-mode") == Some("navigate");
    let is_sent_by_other = matches!(header("sec-fetch-site"), Some("cross-site" | "same-site")) && !is_link_to_page;
    if is_sent_by_other || !header(ORIGIN.as_str()).is_none_or(is_own) {
        return forbidden("The Origin is another site. Only Boresight's own page may ask.");
    }
    if !token.is_none_or(|token| token.is_in(request)) {
        let advice = "This page needs its token. Open it with ?token= and the token at the end of its address.";
        return Err(Refusal::new(StatusCode::UNAUTHORIZED, advice));
    }
    Ok(())
}
