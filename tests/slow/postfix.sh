#!/bin/sh
# Usage: unshare --mount --pid --fork sh postfix.sh FOLDER PACKAGE
# Runs the Postfix that is unpacked in PACKAGE as if it were installed, with FOLDER's usr, etc and
# var laid over the machine's. The mounts and the processes end with the namespace.
set -eu

[ $$ -eq 1 ] || { echo "postfix.sh: this must run in its own namespaces" >&2; exit 2; }
cd "$1"
mount -t overlay overlay -o "lowerdir=$1/usr:$2/usr:/usr" /usr
mount -t overlay overlay -o "lowerdir=$1/etc:$2/etc:/etc" /etc
mount --bind var /var

# The test listens on dev/log, in place of syslog.
for device in null zero random urandom; do
    touch "dev/$device"
    mount --bind "/dev/$device" "dev/$device"
done
mount --rbind dev /dev

(cd keys && setpriv --reuid essmail --regid essmail --clear-groups sh -eu ../set-up)
cp members/* /var/lib/essmail/members
/usr/sbin/postfix start
exec sleep infinity
