file(GLOB schemas CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} subfloor/v1/*.proto)
set(services subfloor/v1/coordinator.proto subfloor/v1/dispatcher.proto)

set(outputs "")
set(messages "")
set(stubs "")
foreach(schema ${schemas})
  string(REGEX REPLACE "\\.proto$" "" stem ${CMAKE_CURRENT_BINARY_DIR}/${schema})
  set(generated ${stem}.pb.cc ${stem}.pb.h)
  set(flags --cpp_out=${CMAKE_CURRENT_BINARY_DIR})
  # Every generated source has two tables with these same names.
  cmake_path(GET schema STEM name)
  string(APPEND messages
    "#define schemas ${name}_schemas\n"
    "#define file_default_instances ${name}_default_instances\n"
    "#include \"subfloor/v1/${name}.pb.cc\"\n"
    "#undef schemas\n"
    "#undef file_default_instances\n")
  if(schema IN_LIST services)
    string(APPEND stubs "#include \"subfloor/v1/${name}.grpc.pb.cc\"\n")
    list(APPEND generated ${stem}.grpc.pb.cc ${stem}.grpc.pb.h)
    list(APPEND flags --grpc_out=${CMAKE_CURRENT_BINARY_DIR}
         --plugin=protoc-gen-grpc=$<TARGET_FILE:gRPC::grpc_cpp_plugin>)
  endif()
  add_custom_command(OUTPUT ${generated}
    COMMAND protobuf::protoc ${flags} ${schema}
    DEPENDS ${schemas}
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  list(APPEND outputs ${generated})
endforeach()

add_library(subfloor_proto STATIC ${outputs})
target_include_directories(subfloor_proto SYSTEM PUBLIC ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(subfloor_proto PUBLIC protobuf::libprotobuf gRPC::grpc++)
target_compile_options(subfloor_proto PRIVATE -w $<$<CONFIG:Release>:-O1>)

if(SUBFLOOR_UNITY)
  set_source_files_properties(${outputs} PROPERTIES HEADER_FILE_ONLY ON)
  foreach(unit messages stubs)
    file(CONFIGURE OUTPUT ${unit}.cc CONTENT "${${unit}}" @ONLY)
    target_sources(subfloor_proto PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/${unit}.cc)
  endforeach()
endif()
