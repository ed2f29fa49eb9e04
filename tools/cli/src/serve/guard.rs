//! Keeps other web sites away from a server on loopback, and the page away from other sites.

use std::net::IpAddr;
use std::sync::Arc;

use axum::extract::{Request, State};
use axum::http::uri::Authority;
use axum::http::{HeaderValue, Method, StatusCode, header};
use axum::middleware::Next;
use axum::response::Response;

use super::reply::{Refusal, Reply};

/// A site can point its own name at 127.0.0.1 and so read a local server, but its requests then carry that name.
pub async fn refuse_foreigners(State(own_name): State<Arc<str>>, request: Request, next: Next) -> Reply {
    let headers = request.headers();
    let header = |name: &str| headers.get(name).and_then(|value| value.to_str().ok());
    if !header("host").is_some_and(|host| is_local(host, &own_name)) {
        let message = "this server answers only to localhost and loopback addresses; see --host";
        return Err(Refusal::new(StatusCode::FORBIDDEN, "foreign_host", message));
    }
    if request.method() == Method::POST && header("sec-fetch-site") == Some("cross-site") {
        return Err(Refusal::new(StatusCode::FORBIDDEN, "foreign_host", "other sites may not send queries"));
    }
    Ok(next.run(request).await)
}

fn is_local(host: &str, own_name: &str) -> bool {
    let Ok(authority) = host.parse::<Authority>() else { return false };
    let name = authority.host();
    let is_loopback = name.trim_matches(['[', ']']).parse::<IpAddr>().is_ok_and(|ip| ip.to_canonical().is_loopback());
    !host.contains('@') && (is_loopback || ["localhost", own_name].iter().any(|own| own.eq_ignore_ascii_case(name)))
}

/// The page may load and run only what this server sends as a file of its own.
pub async fn confine_page(mut response: Response) -> Response {
    let policy =
        "default-src 'self'; img-src 'self' data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";
    let headers = response.headers_mut();
    headers.insert(header::CONTENT_SECURITY_POLICY, HeaderValue::from_static(policy));
    headers.insert(header::X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
    headers.insert(header::CACHE_CONTROL, HeaderValue::from_static("no-cache"));
    response
}
