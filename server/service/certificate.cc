#include "server/service/certificate.h"

#include <absl/strings/ascii.h>
#include <absl/strings/escaping.h>
#include <absl/strings/str_join.h>
#include <arpa/inet.h>
#include <openssl/pem.h>
#include <openssl/rand.h>
#include <openssl/x509v3.h>
#include <algorithm>
#include <memory>
#include <stdexcept>

#include "common/input_error.h"
#include "common/text/words.h"

namespace subfloor {
namespace {

void Require(bool succeeded) {
  if (!succeeded) throw std::runtime_error("OpenSSL could not make the credentials");
}

template <typename T>
std::unique_ptr<T, void (*)(T*)> Owned(T* object, void (*release)(T*)) {
  Require(object != nullptr);
  return {object, release};
}

std::string AlternativeName(const std::string& host) {
  in6_addr address{};
  if (inet_pton(AF_INET, host.c_str(), &address) == 1 ||
      inet_pton(AF_INET6, host.c_str(), &address) == 1)
    return "IP:" + host;
  const auto allowed = [](char c) {
    return absl::ascii_isalnum(c) || c == '.' || c == '-' || c == '_';
  };
  if (host.empty() || host.size() > 253 || !std::ranges::all_of(host, allowed)) {
    Refuse("--hosts: %s is neither a host name nor an IP address", Quote(host));
  }
  return "DNS:" + host;
}

void Extend(X509* certificate, int id, const std::string& value) {
  const auto extension =
      Owned(X509V3_EXT_conf_nid(nullptr, nullptr, id, value.c_str()), X509_EXTENSION_free);
  Require(X509_add_ext(certificate, extension.get(), -1) == 1);
}

template <typename Write>
std::string Pem(const Write& write) {
  const auto memory = Owned(BIO_new(BIO_s_mem()), BIO_free_all);
  Require(write(memory.get()) == 1);
  char* data = nullptr;
  const auto size = static_cast<size_t>(BIO_get_mem_data(memory.get(), &data));
  return {data, size};
}

}  // namespace

Certificate MakeCertificate(const std::vector<std::string>& hosts) {
  constexpr int kDay = 86'400;
  std::vector<std::string> names(hosts.size());
  std::ranges::transform(hosts, names.begin(), AlternativeName);
  const auto key = Owned(EVP_EC_gen("P-256"), EVP_PKEY_free);
  const auto owned = Owned(X509_new(), X509_free);
  X509* certificate = owned.get();

  const std::string unique = MakeToken().substr(0, 15);
  const std::string subject = "Subfloor " + unique;
  X509_NAME* name = X509_get_subject_name(certificate);
  Require(X509_set_version(certificate, X509_VERSION_3) == 1 &&
          ASN1_INTEGER_set_uint64(X509_get_serialNumber(certificate),
                                  std::stoull(unique, nullptr, 16)) == 1 &&
          X509_NAME_add_entry_by_txt(name, "CN", MBSTRING_ASC,
                                     reinterpret_cast<const unsigned char*>(subject.c_str()), -1,
                                     -1, 0) == 1 &&
          X509_set_issuer_name(certificate, name) == 1 &&
          X509_set_pubkey(certificate, key.get()) == 1);
  // From yesterday, for machines whose clocks are behind.
  X509_gmtime_adj(X509_getm_notBefore(certificate), -kDay);
  X509_gmtime_adj(X509_getm_notAfter(certificate), int64_t{kDay} * kCertificateDays);
  Extend(certificate, NID_subject_alt_name, absl::StrJoin(names, ","));
  Extend(certificate, NID_basic_constraints, "critical,CA:FALSE");
  Extend(certificate, NID_ext_key_usage, "serverAuth");
  Require(X509_sign(certificate, key.get(), EVP_sha256()) > 0);

  return {Pem([&](BIO* out) { return PEM_write_bio_X509(out, certificate); }), Pem([&](BIO* out) {
            return PEM_write_bio_PrivateKey(out, key.get(), nullptr, nullptr, 0, nullptr, nullptr);
          })};
}

void CheckCertificate(const ServerCredentials& credentials) {
  const auto reader = [](const std::string& pem) {
    return Owned(BIO_new_mem_buf(pem.data(), static_cast<int>(pem.size())), BIO_free_all);
  };
  std::string no_passphrase;
  const std::unique_ptr<X509, void (*)(X509*)> certificate(
      PEM_read_bio_X509(reader(credentials.certificate).get(), nullptr, nullptr, nullptr),
      X509_free);
  const std::unique_ptr<EVP_PKEY, void (*)(EVP_PKEY*)> key(
      PEM_read_bio_PrivateKey(reader(credentials.key).get(), nullptr, nullptr,
                              no_passphrase.data()),
      EVP_PKEY_free);
  if (!certificate) Refuse("%s: holds no certificate", credentials.certificate_path);
  if (!key || X509_check_private_key(certificate.get(), key.get()) != 1)
    Refuse("%s: is not the unencrypted key of %s", credentials.key_path,
           credentials.certificate_path);
  if (X509_cmp_current_time(X509_get0_notAfter(certificate.get())) <= 0)
    Refuse("%s: the certificate has expired; make new credentials", credentials.certificate_path);
}

std::string MakeToken() {
  std::string bytes(32, '\0');
  Require(RAND_bytes(reinterpret_cast<unsigned char*>(bytes.data()),
                     static_cast<int>(bytes.size())) == 1);
  return absl::BytesToHexString(bytes);
}

}  // namespace subfloor
