//! Compressing and decompressing between Tokio's readers and writers.
//!
//! A block takes up to seconds of processor time, which would stall every other task of its thread. So the coding runs on
//! the blocking pool, and `SyncIoBridge` lets it wait there for the asynchronous ends.

use std::io;

use quasicryth::{Decoder, Encoder, Options};
use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite, BufReader};
use tokio::task::spawn_blocking;
use tokio_util::io::SyncIoBridge;

async fn compress(
    input: impl AsyncRead + Send + Unpin + 'static,
    output: impl AsyncWrite + Send + Unpin + 'static,
    options: Options,
) -> io::Result<()> {
    let (mut input, output) = (SyncIoBridge::new(input), SyncIoBridge::new(output));
    let work = move || {
        let mut encoder = Encoder::with_options(output, &options)?;
        io::copy(&mut input, &mut encoder)?;
        encoder.finish()?.shutdown()
    };
    spawn_blocking(work).await?
}

async fn decompress(
    input: impl AsyncRead + Send + Unpin + 'static,
    output: impl AsyncWrite + Send + Unpin + 'static,
    options: Options,
) -> io::Result<()> {
    let (input, mut output) = (SyncIoBridge::new(BufReader::new(input)), SyncIoBridge::new(output));
    let work = move || {
        io::copy(&mut Decoder::with_options(input, &options), &mut output)?;
        output.shutdown()
    };
    spawn_blocking(work).await?
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> io::Result<()> {
    const PIPE_BYTES: usize = 4096;
    let log: String = (0..50_000).map(|id| format!("GET /items/{} 200\n", id % 977 * 31)).collect();
    // These stand for a socket, and for wherever the contents go.
    let (sender, receiver) = tokio::io::duplex(PIPE_BYTES);
    let (writer, mut reader) = tokio::io::duplex(PIPE_BYTES);

    let mut received = String::new();
    tokio::try_join!(
        compress(io::Cursor::new(log.clone()), sender, Options::new().level(3)),
        decompress(receiver, writer, Options::new().memory_limit(1 << 30).output_limit(1 << 30)),
        reader.read_to_string(&mut received),
    )?;
    assert_eq!(received, log);
    println!("{} bytes came through whole", received.len());
    Ok(())
}
