subfloor_library(subfloor_server LIGHT
  SOURCES jobs/*.cc jobs/*/*.cc scheduler/*.cc service/*.cc store/*.cc upgrade/*.cc
          upgrade/*/*.cc web/*.cc
  LINKS subfloor_report gRPC::grpc++_reflection RocksDB::rocksdb-shared prometheus-cpp::core
        PkgConfig::httplib OpenSSL::SSL)
subfloor_embed(subfloor_server web/live.js)
