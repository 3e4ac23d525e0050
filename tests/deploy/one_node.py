"""A Kubernetes cluster of one node. It must run in network, mount and PID namespaces of its own."""

import json
import secrets
import subprocess
from pathlib import Path

from harness import wait_for

NODE = "one"
NODE_ADDRESS = "10.200.0.1"
API = "https://127.0.0.1:6443"

CONTAINERD = """
version = 2
root = "{folder}/containerd"
state = "/run/containerd"
[plugins."io.containerd.internal.v1.opt"]
path = "{folder}/opt"
[plugins."io.containerd.grpc.v1.cri"]
sandbox_image = "{pause}"
restrict_oom_score_adj = true
[plugins."io.containerd.grpc.v1.cri".containerd]
snapshotter = "native"
[plugins."io.containerd.grpc.v1.cri".cni]
bin_dir = "/usr/lib/cni"
conf_dir = "{folder}/cni"
"""

# The kubelet would set these for the whole machine, so it is shown files in their place.
KERNEL_SETTINGS = {
    "vm/overcommit_memory": 1,
    "vm/panic_on_oom": 0,
    "kernel/panic": 10,
    "kernel/panic_on_oops": 1,
    "kernel/keys/root_maxkeys": 1000000,
    "kernel/keys/root_maxbytes": 25000000,
}


def call(command):
    subprocess.check_call(command.split(), stdout=subprocess.DEVNULL)


class OneNode:
    def __init__(self, folder, logs):
        self.folder = folder
        self.logs = logs
        self.config = folder / "kubeconfig"
        self.daemons = {}

    def kubectl(self, arguments, given=None, check=True):
        """Returns the finished process. `given` goes to its input as JSON."""
        for name, daemon in self.daemons.items():
            assert daemon.poll() is None, f"{name} has ended; see {self.logs}/{name}.log"
        done = subprocess.run(
            ["kubectl", f"--kubeconfig={self.config}", f"--cache-dir={self.folder}/cache"]
            + arguments.split(),
            input=json.dumps(given),
            capture_output=True,
            text=True,
            check=False,
        )
        assert not check or done.returncode == 0, done.stderr
        return done

    def daemon(self, command):
        name = command.split()[0]
        with open(self.logs / f"{name}.log", "w") as log:
            self.daemons[name] = subprocess.Popen(command.split(), stdout=log, stderr=log)

    def write(self, name, content):
        path = self.folder / name
        path.parent.mkdir(exist_ok=True)
        path.write_text(content if isinstance(content, str) else json.dumps(content))
        return path

    def start_control_plane(self):
        folder = self.folder
        call(f"ip address add {NODE_ADDRESS}/32 dev lo")
        token = secrets.token_hex()
        self.write("tokens.csv", f"{token},admin,admin,system:masters\n")
        call(f"openssl genrsa -out {folder}/accounts.key 2048")
        cluster = {"server": API, "certificate-authority": f"{folder}/api/apiserver.crt"}
        context = {"cluster": NODE, "user": "admin", "namespace": "subfloor"}
        self.write(
            "kubeconfig",
            {
                "apiVersion": "v1",
                "kind": "Config",
                "clusters": [{"name": NODE, "cluster": cluster}],
                "users": [{"name": "admin", "user": {"token": token}}],
                "contexts": [{"name": NODE, "context": context}],
                "current-context": NODE,
            },
        )
        self.daemon(f"etcd --data-dir={folder}/etcd")
        self.daemon(
            f"kube-apiserver --etcd-servers=http://127.0.0.1:2379 --bind-address=127.0.0.1"
            f" --advertise-address={NODE_ADDRESS} --cert-dir={folder}/api"
            f" --token-auth-file={folder}/tokens.csv --authorization-mode=RBAC"
            f" --service-account-key-file={folder}/accounts.key --service-account-issuer={API}"
            f" --service-account-signing-key-file={folder}/accounts.key"
            " --service-cluster-ip-range=10.96.0.0/24 --kubelet-preferred-address-types=InternalIP"
        )
        wait_for(lambda: self.kubectl("get --raw /readyz", check=False).returncode == 0)
        for program in ("kube-controller-manager", "kube-scheduler"):
            self.daemon(
                f"{program} --kubeconfig={self.config} --leader-elect=false --secure-port=0"
            )

    def hide_the_machine(self):
        for path in ("/run", "/var/lib", "/var/log", "/usr/libexec"):
            call(f"mount -t tmpfs tmpfs {path}")
        call("mount --make-rshared /")
        for number, (name, value) in enumerate(KERNEL_SETTINGS.items()):
            call(f"mount --bind {self.write(f'setting{number}', str(value))} /proc/sys/{name}")

    def start_node(self, archives, pause):
        """Nothing can be pulled, so `archives` hold every image. `pause` is one that only waits."""
        folder = self.folder
        self.hide_the_machine()
        addresses = {"type": "host-local", "subnet": "10.244.0.0/24"}
        bridge = {"type": "bridge", "isDefaultGateway": True, "ipMasq": False, "ipam": addresses}
        self.write(
            "cni/pods.conflist", {"cniVersion": "1.0.0", "name": "pods", "plugins": [bridge]}
        )
        settings = self.write("containerd.toml", CONTAINERD.format(folder=folder, pause=pause))
        self.daemon(f"containerd --config {settings}")
        wait_for(Path("/run/containerd/containerd.sock").exists)
        for archive in archives:
            call(f"ctr --namespace k8s.io images import --snapshotter native {archive}")
        settings = {
            "apiVersion": "kubelet.config.k8s.io/v1beta1",
            "kind": "KubeletConfiguration",
            "authentication": {"anonymous": {"enabled": True}, "webhook": {"enabled": False}},
            "authorization": {"mode": "AlwaysAllow"},
            "cgroupsPerQOS": False,
            "clusterDNS": [NODE_ADDRESS],
            "clusterDomain": "cluster.local",
            "enforceNodeAllocatable": [],
            "evictionHard": {"nodefs.available": "100Mi"},
            "failSwapOn": False,
            "oomScoreAdj": 0,
            "protectKernelDefaults": True,
            "resolvConf": "",
        }
        self.daemon(
            f"kubelet --config={self.write('kubelet.json', settings)} --kubeconfig={self.config}"
            f" --hostname-override={NODE} --node-ip={NODE_ADDRESS}"
        )
        self.daemon(
            f"kube-proxy --kubeconfig={self.config} --hostname-override={NODE} --masquerade-all"
            " --proxy-mode=nftables --conntrack-max-per-core=0 --oom-score-adj=0"
        )
        zone = f"cluster.local {{\n kubernetes {{\n kubeconfig {self.config} {NODE}\n }}\n}}\n"
        self.daemon(f"coredns -conf {self.write('Corefile', zone)}")
        wait_for(lambda: self.kubectl(f"get node {NODE}", check=False).returncode == 0)
        self.kubectl(f"wait node {NODE} --for=condition=Ready --timeout=120s")

    def add_volume(self, size):
        (self.folder / "volume").mkdir()
        here = {"key": "kubernetes.io/hostname", "operator": "In", "values": [NODE]}
        spec = {
            "capacity": {"storage": size},
            "accessModes": ["ReadWriteOnce"],
            "local": {"path": f"{self.folder}/volume"},
            "nodeAffinity": {"required": {"nodeSelectorTerms": [{"matchExpressions": [here]}]}},
        }
        volume = {"apiVersion": "v1", "kind": "PersistentVolume", "metadata": {"name": "disk"}}
        self.kubectl("create -f -", {**volume, "spec": spec})

    def stop(self):
        for daemon in self.daemons.values():
            daemon.kill()
            daemon.wait()
