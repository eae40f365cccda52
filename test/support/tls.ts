import {execFileSync} from 'node:child_process'
import {join} from 'node:path'
import {tree} from './files'

/** A self-signed certificate, by default for loopback. */
export function certificate(names = 'IP:127.0.0.1,DNS:localhost') {
  const folder = tree()
  const [key, cert] = ['key.pem', 'cert.pem'].map((name) => join(folder, name))
  const request = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2 -subj /CN=localhost -addext subjectAltName=${names}`
  execFileSync('openssl', [...request.split(' '), '-keyout', key, '-out', cert], {stdio: 'ignore'})
  return {key, cert}
}

/** A copy of the key that `password` opens. */
export function encrypted(key, password) {
  execFileSync('openssl', ['pkey', '-in', key, '-aes256', '-passout', 'stdin', '-out', `${key}.enc`], {input: password})
  return `${key}.enc`
}
