include(CMakePackageConfigHelpers)

install(TARGETS subfloor)
install(TARGETS subfloor_shared EXPORT Subfloor)
install(TARGETS subfloor_jobs LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR})
install(DIRECTORY library/include/ TYPE INCLUDE)
set(config_directory ${CMAKE_INSTALL_LIBDIR}/cmake/Subfloor)
install(EXPORT Subfloor NAMESPACE Subfloor:: FILE SubfloorConfig.cmake DESTINATION ${config_directory})
write_basic_package_version_file(SubfloorConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/SubfloorConfigVersion.cmake DESTINATION ${config_directory})

install(FILES ${PROJECT_BINARY_DIR}/subfloor.bash RENAME subfloor
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(DIRECTORY examples proto deploy DESTINATION ${CMAKE_INSTALL_DATADIR}/subfloor
        PATTERN CMakeLists.txt EXCLUDE PATTERN credentials EXCLUDE PATTERN __pycache__ EXCLUDE)
install(FILES examples/library/CMakeLists.txt
        DESTINATION ${CMAKE_INSTALL_DATADIR}/subfloor/examples/library)
set(doc_directory ${CMAKE_INSTALL_DATADIR}/doc/subfloor)
install(DIRECTORY docs DESTINATION ${doc_directory})
install(FILES README.md DESTINATION ${doc_directory})
install(FILES LICENSE DESTINATION ${doc_directory} RENAME copyright)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME subfloor)
set(CPACK_PACKAGE_CONTACT "The Subfloor project")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "Error floors of LDPC codes")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "Finds the error floor of an LDPC code, the sets that cause it, and a better code.")
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_FILE_NAME subfloor.deb)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# PDF plots ask for Helvetica, and this has its widths.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS fonts-liberation2)
set(CPACK_STRIP_FILES ON)
include(CPack)
