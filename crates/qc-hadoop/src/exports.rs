//! The methods of the Java class `Native`.

// SAFETY: only the exported names are unsafe, and JNI's prefix keeps them from clashing with any other.
#![allow(unsafe_code)]

use std::io::{self, BufReader, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};

use jni::JNIEnv;
use jni::objects::{JByteArray, JClass, JLongArray, JObject};
use jni::sys::{jint, jlong};
use quasicryth::{Decoder, Encoder, Error, Options, SplitDecoder};

use crate::channel::Channel;
use crate::streams::{self, Stream, closed};

/// `REVISION` of the Java class.
const REVISION: jint = 1;

/// Runs `work`, and throws its error or its panic as an `IOException`.
fn guarded<T: Default>(mut env: JNIEnv<'_>, work: impl FnOnce(&mut JNIEnv<'_>) -> io::Result<T>) -> T {
    let outcome = catch_unwind(AssertUnwindSafe(|| work(&mut env)));
    outcome.unwrap_or_else(|_| Err(io::Error::other("an internal error"))).unwrap_or_else(|error| {
        // If the virtual machine has already thrown an exception, that one is more informative and is kept.
        if !env.exception_check().unwrap_or(true) {
            let _ = env.throw_new("java/io/IOException", describe(error.into()));
        }
        T::default()
    })
}

fn describe(error: Error) -> String {
    let remedy =
        if error.calls_for_recovery() { "; qc -d --recover saves any blocks that are intact" } else { "" };
    format!("Quasicryth: {error}{remedy}")
}

/// Java has checked that no argument is negative.
fn options(memory_limit: jlong) -> Options {
    Options::new().threads(1).memory_limit(if memory_limit > 0 { memory_limit as u64 } else { u64::MAX })
}

fn buffered(env: &mut JNIEnv<'_>, channel: &JObject<'_>) -> io::Result<BufReader<Channel>> {
    Ok(BufReader::new(Channel::new(env, channel)?))
}

#[unsafe(no_mangle)]
extern "system" fn Java_quasicryth_hadoop_Native_revision(_: JNIEnv<'_>, _: JClass<'_>) -> jint {
    REVISION
}

#[unsafe(no_mangle)]
extern "system" fn Java_quasicryth_hadoop_Native_openWhole(
    env: JNIEnv<'_>,
    _: JClass<'_>,
    channel: JObject<'_>,
    memory_limit: jlong,
) -> jlong {
    guarded(env, |env| {
        let decoder = Decoder::with_options(buffered(env, &channel)?, &options(memory_limit));
        Ok(streams::open(Stream::Reading(Box::new(decoder))))
    })
}

#[unsafe(no_mangle)]
extern "system" fn Java_quasicryth_hadoop_Native_openSplit(
    env: JNIEnv<'_>,
    _: JClass<'_>,
    channel: JObject<'_>,
    start: jlong,
    end: jlong,
    memory_limit: jlong,
    extent: JLongArray<'_>,
) -> jlong {
    guarded(env, |env| {
        let split =
            SplitDecoder::new(buffered(env, &channel)?, start as u64..end as u64, &options(memory_limit))?;
        let (owned, input) = (split.contents().end - split.contents().start, split.input_range());
        let fields = [owned, input.start, input.end].map(|field| field.try_into().unwrap_or(jlong::MAX));
        env.set_long_array_region(&extent, 0, &fields).map_err(io::Error::other)?;
        // A split in which no block begins has no line to finish, so it must not read on into later blocks.
        let reader: Box<dyn io::BufRead + Send> =
            if owned == 0 { Box::new(split) } else { Box::new(split.into_rest()) };
        Ok(streams::open(Stream::Reading(reader)))
    })
}

#[unsafe(no_mangle)]
extern "system" fn Java_quasicryth_hadoop_Native_read(
    env: JNIEnv<'_>,
    _: JClass<'_>,
    handle: jlong,
    buffer: JByteArray<'_>,
    offset: jint,
    len: jint,
) -> jint {
    guarded(env, |env| {
        streams::with(handle, |stream| {
            let Stream::Reading(reader) = stream else { return Err(closed()) };
            let block = reader.fill_buf()?;
            let len = block.len().min(len as usize);
            env.set_byte_array_region(&buffer, offset, bytemuck::cast_slice(&block[..len]))
                .map_err(io::Error::other)?;
            reader.consume(len);
            Ok(len as jint)
        })
    })
}

#[unsafe(no_mangle)]
extern "system" fn Java_quasicryth_hadoop_Native_create(
    env: JNIEnv<'_>,
    _: JClass<'_>,
    channel: JObject<'_>,
    level: jint,
    block_size: jint,
    memory_limit: jlong,
) -> jlong {
    guarded(env, |env| {
        let options =
            options(memory_limit).level(level.try_into().unwrap_or(u8::MAX)).block_size(block_size as usize);
        Ok(streams::open(Stream::Writing(Box::new(Encoder::with_options(
            Channel::new(env, &channel)?,
            &options,
        )?))))
    })
}

#[unsafe(no_mangle)]
extern "system" fn Java_quasicryth_hadoop_Native_write(
    env: JNIEnv<'_>,
    _: JClass<'_>,
    handle: jlong,
    buffer: JByteArray<'_>,
    len: jint,
) {
    guarded(env, |env| {
        let mut data = vec![0; len as usize];
        env.get_byte_array_region(&buffer, 0, bytemuck::cast_slice_mut(&mut data))
            .map_err(io::Error::other)?;
        streams::with(handle, |stream| {
            if let Stream::Writing(encoder) = stream { encoder.write_all(&data) } else { Err(closed()) }
        })
    });
}

#[unsafe(no_mangle)]
extern "system" fn Java_quasicryth_hadoop_Native_finish(env: JNIEnv<'_>, _: JClass<'_>, handle: jlong) {
    guarded(env, |_| {
        streams::with(handle, |stream| match std::mem::replace(stream, Stream::Finished) {
            Stream::Writing(encoder) => Ok(encoder.finish().map(drop)?),
            _ => Err(closed()),
        })
    });
}

#[unsafe(no_mangle)]
extern "system" fn Java_quasicryth_hadoop_Native_close(env: JNIEnv<'_>, _: JClass<'_>, handle: jlong) {
    guarded(env, |_| {
        streams::close(handle);
        Ok(())
    });
}
