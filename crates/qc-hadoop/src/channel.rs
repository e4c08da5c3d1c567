//! A Java stream as a Rust one.

use std::io::{self, Read, Seek, SeekFrom, Write};

use jni::objects::{JByteArray, JObject, JValue, WeakRef};
use jni::{JNIEnv, JavaVM};

/// The most bytes that are passed between Rust and Java in one call.
const MAX_TRANSFER_BYTES: usize = 256 << 10;

/// A call refers to the Java object and to one array.
const LOCAL_REFERENCES: i32 = 2;

type JniResult<T> = jni::errors::Result<T>;

/// An object of the Java class `Channel`. If one of its methods fails, it returns a negative number and keeps
/// the exception for the caller in Java.
pub(crate) struct Channel {
    machine: JavaVM,
    /// The reference is weak, so that a stream that is never closed can be collected. Java holds a strong one
    /// during every call.
    object: WeakRef,
    position: u64,
}

fn transfer(
    env: &mut JNIEnv<'_>,
    object: &JObject<'_>,
    position: u64,
    array: &JByteArray<'_>,
) -> JniResult<i64> {
    env.call_method(object, "transfer", "(J[B)J", &[JValue::Long(position as i64), JValue::Object(array)])?
        .j()
}

impl Channel {
    pub(crate) fn new(env: &mut JNIEnv<'_>, object: &JObject<'_>) -> io::Result<Self> {
        let machine = env.get_java_vm().map_err(io::Error::other)?;
        let object =
            env.new_weak_ref(object).map_err(io::Error::other)?.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(Self { machine, object, position: 0 })
    }

    /// Calls a method of the Java object. Streams start no threads, so this runs on the thread that called
    /// from Java.
    fn call(&self, method: impl FnOnce(&mut JNIEnv<'_>, &JObject<'_>) -> JniResult<i64>) -> io::Result<u64> {
        let in_frame = |env: &mut JNIEnv<'_>| {
            let object = self.object.upgrade_local(env)?.unwrap_or_default();
            method(env, &object)
        };
        let result =
            self.machine.get_env().and_then(|mut env| env.with_local_frame(LOCAL_REFERENCES, in_frame));
        result
            .map_err(io::Error::other)?
            .try_into()
            .map_err(|_| io::Error::other("the underlying stream failed"))
    }
}

impl Read for Channel {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let wanted = buffer.len().min(MAX_TRANSFER_BYTES);
        if wanted == 0 {
            return Ok(0);
        }
        let len = self.call(|env, object| {
            let array = env.new_byte_array(wanted as i32)?;
            let len = transfer(env, object, self.position, &array)?.min(wanted as i64);
            env.get_byte_array_region(
                &array,
                0,
                bytemuck::cast_slice_mut(&mut buffer[..len.max(0) as usize]),
            )?;
            Ok(len)
        })?;
        self.position += len;
        Ok(len as usize)
    }
}

impl Write for Channel {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        let data = &data[..data.len().min(MAX_TRANSFER_BYTES)];
        self.call(|env, object| {
            let array = env.byte_array_from_slice(data)?;
            transfer(env, object, self.position, &array)
        })?;
        Ok(data.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Seek for Channel {
    /// Only records the position. The Java side seeks at its next read.
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::Current(distance) => self.position.checked_add_signed(distance),
            SeekFrom::End(distance) => self
                .call(|env, object| env.call_method(object, "length", "()J", &[])?.j())?
                .checked_add_signed(distance),
        };
        self.position =
            position.filter(|&position| position <= i64::MAX as u64).ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}
