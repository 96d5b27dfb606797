package dev.redshank.common.tls;

import java.util.Base64;

/** One block of a PEM file. {@code encryption} is the value of its DEK-Info header, or empty. */
record PemBlock(String label, String encryption, String base64) {
    byte[] bytes() {
        return Base64.getDecoder().decode(base64);
    }

    /** Leaves out the contents, which may be a private key. */
    @Override
    public String toString() {
        return label;
    }
}
