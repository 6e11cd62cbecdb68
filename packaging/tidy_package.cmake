# CPack runs this on the staged files, to give them the form that Debian expects.
cmake_minimum_required(VERSION 3.25)
set(share ${CPACK_TEMPORARY_DIRECTORY}${CPACK_PACKAGING_INSTALL_PREFIX}/share)
execute_process(COMMAND gzip -9n ${share}/man/man1/islet.1 COMMAND_ERROR_IS_FATAL ANY)
# A folder that held only scripts is left empty.
execute_process(COMMAND find ${share}/islet -type d -empty -delete COMMAND_ERROR_IS_FATAL ANY)

# Every package must have a changelog, though Islet keeps its history in commits.
string(TIMESTAMP now "%a, %d %b %Y %H:%M:%S +0000" UTC)
file(WRITE ${share}/doc/islet/changelog "islet (${CPACK_PACKAGE_VERSION}) unstable; urgency=medium

  * Islet ${CPACK_PACKAGE_VERSION}. The changes are in the source's commits.

 -- ${CPACK_PACKAGE_CONTACT}  ${now}
")
file(CHMOD ${share}/doc/islet/changelog PERMISSIONS OWNER_READ OWNER_WRITE GROUP_READ WORLD_READ)
execute_process(COMMAND gzip -9n ${share}/doc/islet/changelog COMMAND_ERROR_IS_FATAL ANY)
